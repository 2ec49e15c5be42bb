format: 1
description: A shaft that misses the down cam is believed at the next one, where it pauses.
covers: [4, 7]
steps:
  - {fault: {jam: north}, set: {north_cam_down: false, north_cam_up: true, north_lid_down: false}}
  - {when: north_motor, after: 300ms, set: {north_cam_up: false}}
  - {after: 6.7s, set: {north_cam_warn: true}, expect: NOT north_motor AND NOT north_alarm, for: 7.9s}
