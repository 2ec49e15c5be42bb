format: 1
description: A gate that does not fall is an alarm. If it is an entrance gate, the exit gates stay up.
covers: [6, 7, 10]
each:
  - {gate: [elm_north, elm_south], exits_up: "TRUE"}
  - {gate: [elm_north_exit, elm_south_exit], exits_up: "FALSE"}
steps:
  - {fault: {jam: <gate>, broken_rail: t1_west_ez}}
  - {when: NOT <gate>_gate_hold, expect: elm_gate_alarm, not_before: 14s, within: 16s}
  - {expect: elm_north_exit_gate_hold = <exits_up>}
  - {mend: {jam: <gate>}, expect: NOT elm_gate_alarm, within: 11s}
  - {mend: all}
