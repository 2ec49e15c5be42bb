format: 1
description: At Hale and Main, a road gate that is not up keeps the lamps flashing, although the sidewalk gates are up.
covers: [4, C3]
each:
  street: [hale, main_st]
steps:
  - {fault: {stuck_false: <street>_gate_up}, expect: <street>_sidewalk_gate_up AND (<street>_lamp_a XOR <street>_lamp_b), for: 1s}
