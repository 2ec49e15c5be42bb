format: 1
description: A call while the span rises starts the sirens at once. The lights stay red until it is up.
covers: [1, 2]
start: {span: seated}
steps:
  - {when: span_raise, after: 5s, expect: NOT siren AND NOT beam_on}
  - {press: crew_lower_south, expect: siren AND span_raise AND beam_on AND NOT nav_yellow, for: 60s}
  - {expect: nav_yellow, within: 12s}
