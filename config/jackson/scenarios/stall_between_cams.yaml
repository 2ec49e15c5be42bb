format: 1
description: >-
  After an outage between cams, the motor has twice the longest leg to find one. Once it has stalled, another outage
  does not start it again.
covers: [9]
steps:
  - {fault: {jam: north}}
  - {fault: {outage: rack}, set: {north_cam_down: false, north_lid_down: false}, for: 2s}
  - {when: north_motor, expect: north_alarm AND NOT north_motor, not_before: 10s, within: 10.05s}
  - {fault: {outage: rack}, for: 2s}
  - {expect: north_alarm AND NOT north_motor, for: 10s}
