format: 1
description: A sidewalk gate that is out of position raises its street's gate alarm.
covers: [4, C12]
each:
  street: [hale, main_st]
steps:
  - {fault: {stuck_false: <street>_sidewalk_gate_up}, expect: <street>_gate_alarm, within: 20.1s}
  - {mend: all, press: <street>_t1_crew_lower, expect: <street>_bell AND NOT <street>_gate_alarm, for: 15s}
  - {fault: {stuck_false: <street>_sidewalk_gate_down}, expect: <street>_gate_alarm, within: 20.1s}
