format: 1
description: The lights run for 5 s, the gates take 9 s to fall, and the lamps flash in turn until the gates are up again.
covers: [2, C2, C3]
trains:
  train: {track: t2, direction: east}
steps:
  - {when: NOT west_xr, expect: west_lamp_a AND west_gate_hold}
  - {expect: west_lamp_b, not_before: 0.47s, within: 0.85s}
  - {expect: west_lamp_a, not_before: 0.47s, within: 0.85s}
  - {expect: NOT west_gate_hold, not_before: 3.7s, within: 3.9s}
  - {expect: west_gate_down, not_before: 8s, within: 10s}
  - {when: west_xr, expect: west_lamp_a XOR west_lamp_b, for: 7.9s}
  - {expect: west_gate_up AND NOT (west_lamp_a OR west_lamp_b), within: 0.2s}
passages:
  - {gates_down: {min: 5s}}
