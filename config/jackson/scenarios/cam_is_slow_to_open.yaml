format: 1
description: A cam contact that stays closed counts as stuck after one second of running, and no sooner.
covers: [9]
steps:
  - {fault: {stuck_true: north_cam_down}, set: {eb_island_tr: false}}
  - {when: north_motor, expect: north_alarm, not_before: 1s, within: 1.05s}
