format: 1
description: The warning cam is not believed while the lid is still down, until the motor has had time to reach it.
covers: [4]
steps:
  - {fault: {jam: north}, set: {eb_island_tr: false}}
  - {when: north_motor, after: 300ms, set: {north_cam_down: false}}
  - {after: 100ms, set: {north_cam_warn: true}, expect: NOT north_motor, not_before: 1.5s, within: 1.7s}
