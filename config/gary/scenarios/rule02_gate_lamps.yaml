format: 1
description: The tip lamp burns steadily and the others flash, from 5 s before the gates fall until they are up again.
covers: [2, 1, C2, C3]
steps:
  - {set: {bwy_adams_lower: true}, expect: adams_tip_lamp AND adams_lamp_a AND adams_gate_hold}
  - {expect: adams_tip_lamp AND adams_lamp_b, not_before: 0.47s, within: 0.85s}
  - {expect: adams_tip_lamp AND adams_lamp_a, not_before: 0.47s, within: 0.85s}
  - {expect: NOT adams_gate_hold, not_before: 3.7s, within: 3.9s}
  - {expect: adams_gate_down, not_before: 11s, within: 13s}
  - {set: {bwy_adams_lower: false}, expect: adams_tip_lamp AND (adams_lamp_a XOR adams_lamp_b), for: 7.9s}
  - {expect: NOT (adams_tip_lamp OR adams_lamp_a OR adams_lamp_b), within: 0.2s}
