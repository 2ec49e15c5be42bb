format: 1
description: When a train reaches Hale, the lamps are flashing and the road and sidewalk gates are all down.
covers: [C12]
trains:
  train: {track: t3, direction: east}
steps:
  - {reaches: {train: 806ft}, expect: hale_gate_down AND hale_sidewalk_gate_down AND (hale_lamp_a XOR hale_lamp_b), for: 5s}
  - {expect: hale_lamp_a, within: 1s}
  - {expect: hale_lamp_b, within: 1s}
