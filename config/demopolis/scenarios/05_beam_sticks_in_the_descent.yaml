format: 1
description: A photocell that sticks as the span comes down is found before the span can reach a boat.
covers: 5
each: {boat_after: [1s, 43s]}
steps:
  - {press: crew_lower_north}
  - {when: span_lower, after: 1s, fault: {stuck_true: beam_clear}}
  - {after: <boat_after>, boat: 2min, expect: span_raise AND beam_alarm, within: 50s}
  - {when: span_up, expect: NOT span_lower, for: 5min}
