format: 1
description: A barrier that cannot leave the road raises its alarm. The lights and the other barrier work as ever.
covers: [9]
provokes: late_gates
trains:
  train: {track: eb, direction: east}
steps:
  - {fault: {jam: north}, expect: north_motor, within: 3.1s}
  - {expect: north_alarm AND NOT north_motor, not_before: 4s, within: 4.1s}
  - {when: NOT eb_island_tr, expect: south_cam_up AND north_red}
passages:
  - {warning: {min: 29s}, release: {max: 8s}}
