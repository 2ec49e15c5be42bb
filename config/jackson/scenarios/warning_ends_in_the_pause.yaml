format: 1
description: A warning that ends during the pause takes the barrier, after its pause, on round through the top.
covers: [7, 8]
steps:
  - {fault: {failed_circuit: eb_island_tr}, for: 2s}
  - when: north_cam_warn
  - {expect: us127_xr, within: 3s}
  - {expect: north_cam_warn AND north_red AND NOT north_motor, for: 5s}
  - {expect: north_cam_up AND north_motor AND north_red, within: 4s}
  - {expect: north_cam_down AND north_green, within: 5.1s}
