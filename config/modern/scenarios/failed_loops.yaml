format: 1
description: With failed loops the exit gates stay up, and there is an alarm after 5 min.
covers: [7]
trains:
  a: {track: t1, direction: east}
steps:
  - {fault: {stuck_false: elm_vehicle_clear}}
  - {expect: [elm_north_exit_gate_up, elm_south_exit_gate_up, NOT elm_loop_alarm], for: 299s}
  - {expect: elm_loop_alarm, within: 2s}
