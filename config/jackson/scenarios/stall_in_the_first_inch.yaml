format: 1
description: >-
  A barrier that stalls flush with the road does not keep the road closed. When it is reset, the lights are red for
  3 s before it moves.
covers: [8, 9]
steps:
  - {fault: {jam: north}, set: {north_cam_down: false}, expect: north_red AND north_alarm}
  - {set: {north_cam_down: true, eb_island_tr: false}}
  - {when: north_motor, after: 300ms, set: {north_cam_down: false}}
  - {expect: north_alarm AND NOT north_motor, not_before: 3.6s, within: 3.8s}
  - {set: {eb_island_tr: true}, expect: north_green AND north_alarm, within: 2min, for: 5s}
  - {press: barrier_reset, expect: north_red AND NOT north_motor, for: 3s}
  - {expect: north_motor, within: 50ms}
