format: 1
description: One passenger train takes the lights and both barriers through a whole cycle.
covers: [2, 3, 4, 5, 6, C3, C5, C12]
trains:
  passenger: {track: eb, direction: east, length: 800ft}
steps:
  - expect: north_green AND south_green AND NOT us127_lamp_a AND NOT us127_lamp_b
  - when: NOT eb_west_tr
    expect: [NOT us127_xr, north_red AND south_red, us127_lamp_a XOR us127_lamp_b]
  - {expect: north_motor AND south_motor, not_before: 3s, within: 3.1s}
  - {expect: north_cam_warn AND south_cam_warn AND NOT north_motor AND NOT south_motor, within: 2.1s}
  - {expect: north_motor AND south_motor, not_before: 8s, within: 8.1s}
  - {expect: north_cam_up AND south_cam_up AND NOT north_motor AND NOT south_motor, within: 3.1s}
  - clears: {passenger: 50ft}
    expect: north_cam_up AND south_cam_up AND NOT north_motor AND NOT south_motor
  - {expect: us127_xr AND north_motor AND south_motor, within: 8s}
  - {expect: us127_lamp_a XOR us127_lamp_b, for: 4.5s}
  - {expect: north_cam_down AND south_cam_down AND north_green AND south_green, within: 1s, for: 30s}
