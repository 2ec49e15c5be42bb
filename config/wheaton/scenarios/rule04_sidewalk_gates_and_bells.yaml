format: 1
description: At Hale and Main the sidewalk gates move with the road gates, and keep the lamps going. The bell rings.
covers: [4, C3]
each:
  - {street: [hale, main_st]}
steps:
  - {press: <street>_t2_crew_lower, expect: <street>_bell AND <street>_sidewalk_gate_hold, for: 4s}
  - {expect: <street>_gate_down AND <street>_sidewalk_gate_down, within: 11s}
  - {fault: {jam: <street>_sidewalk}, press: <street>_t2_crew_raise}
  - {when: <street>_gate_up, expect: <street>_lamp_a XOR <street>_lamp_b, for: 5s}
  - {expect: <street>_gate_alarm AND NOT <street>_bell, within: 10s}
  - {mend: all, expect: NOT (<street>_lamp_a OR <street>_lamp_b OR <street>_gate_alarm), within: 9s}
