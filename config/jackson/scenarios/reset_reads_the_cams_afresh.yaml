format: 1
description: A reset takes a stalled shaft to be at the cam that is closed. At the warning height it makes the full pause.
covers: [4, 9]
steps:
  - {fault: {jam: north}, set: {north_cam_down: false, north_cam_up: true, north_lid_down: false}}
  - {when: north_motor, after: 300ms, set: {north_cam_up: false}}
  - {after: 1s, set: {north_cam_warn: true}, expect: north_motor AND north_alarm, for: 8s}
  - {expect: NOT north_motor, within: 1s, for: 10s}
  - {press: barrier_reset, expect: NOT north_alarm AND NOT north_motor, for: 7.9s}
  - {expect: north_motor, within: 200ms}
