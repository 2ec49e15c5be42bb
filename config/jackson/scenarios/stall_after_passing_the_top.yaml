format: 1
description: A barrier that passes the top without stopping has the whole of its time for the fall.
covers: [7, 9]
steps:
  - {fault: {jam: north}, set: {north_cam_down: false, north_cam_warn: true, north_lid_down: false}}
  - {when: north_motor, after: 300ms, set: {north_cam_warn: false}}
  - {after: 2.7s, press: north_cam_up, for: 300ms}
  - {expect: NOT north_motor AND north_alarm, not_before: 9.6s, within: 9.8s}
