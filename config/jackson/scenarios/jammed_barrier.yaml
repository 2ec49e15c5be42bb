format: 1
description: >-
  A barrier that jams as it falls stops its motor at twice the usual time, raises its alarm and keeps the lights red.
  Once it is freed and reset, it goes down.
covers: [8, 9]
each:
  - {jammed: north, other: south}
  - {jammed: south, other: north}
trains:
  train: {track: wb, direction: west}
steps:
  - when: <jammed>_cam_up AND <jammed>_motor
  - {after: 2s, fault: {jam: <jammed>}, expect: NOT <jammed>_motor, not_before: 7.9s, within: 8.1s}
  - expect:
      - us127_xr AND <jammed>_alarm AND NOT <other>_alarm AND <other>_lid_down
      - north_red AND south_red AND (<jammed>_face_a XOR <jammed>_face_b)
    for: 2min
  - {mend: all, expect: NOT <jammed>_motor, for: 10s}
  - {press: barrier_reset, expect: north_green AND south_green AND NOT <jammed>_alarm, within: 3.5s}
