format: 1
description: >-
  Each street's bell rings with its own warning. Its gate alarm stays off while its gates obey, and comes on 20 s after
  one of its contacts fails.
covers: [2, 4, C12]
each:
  street: [west, wheaton, hale, main_st, cross, washington, chase, president, college]
steps:
  - {press: <street>_t1_crew_lower, expect: <street>_bell AND NOT <street>_gate_alarm, for: 27s}
  - {fault: {stuck_false: <street>_gate_down}, expect: <street>_gate_alarm, not_before: 20s, within: 20.1s}
  - {mend: all, press: <street>_t1_crew_raise, expect: NOT <street>_bell AND NOT <street>_gate_alarm, for: 22s}
