format: 1
description: A train that reaches the westward main's island unseen raises the alarm.
trains:
  unseen: {track: wb, direction: west}
steps:
  - {fault: {stuck_true: wb_east_tr}, expect: NOT approach_alarm}
  - {when: NOT wb_island_tr, expect: approach_alarm, within: 20s}
provokes: [short_warning, late_gates]
