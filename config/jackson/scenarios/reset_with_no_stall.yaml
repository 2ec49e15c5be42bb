format: 1
description: A reset does nothing to a barrier that has not stalled, so one with a welded cam still rises.
covers: [9]
steps:
  - {fault: {stuck_true: north_cam_up}, for: 1s}
  - {fault: {stuck_true: north_cam_up}, press: barrier_reset}
  - {set: {eb_island_tr: false}, expect: north_motor, within: 3.05s}
