format: 1
description: >-
  The beam is tested 0.7 s before the warning ends, and 47 s into a descent from the top. After a boat has turned the
  span back, it is tested every 10 s. It stays on until the span is up again.
covers: 5
steps:
  - {expect: NOT beam_on}
  - {press: crew_lower_north, expect: beam_on}
  - {skip: 355s, expect: NOT beam_on, not_before: 359.25s, within: 359.35s}
  - {when: span_lower, expect: NOT beam_on, not_before: 46.9s, within: 47.1s}
  - {when: span_lower, fault: {stuck_false: beam_clear}, expect: span_raise AND NOT siren, for: 5s}
  - {when: span_lower, expect: NOT beam_on, not_before: 9.9s, within: 10.1s}
  - {when: home_north_green, expect: beam_on AND NOT span_lower, for: 15s}
