format: 1
description: A rising span does not halt while a beam that has stuck at clear is tested for a gang.
covers: [5, 9]
start: {span: seated}
steps:
  - {when: span_raise, after: 5s, fault: {stuck_true: beam_clear}}
  - {press: mw_lower_north, expect: span_raise, for: 5s}
  - {expect: beam_alarm}
