format: 1
description: A gate that stays down keeps the lamps flashing, and is an alarm.
covers: [10, C3]
each: {gate: [elm_north, elm_south, elm_north_exit, elm_south_exit]}
steps:
  - {fault: {failed_circuit: t1_island_tr}, for: 25s}
  - {fault: {jam: <gate>}}
  - {when: elm_xr, expect: elm_gate_alarm, not_before: 14s, within: 16s}
  - {expect: elm_lamp_a XOR elm_lamp_b}
  - {mend: all, expect: [NOT elm_gate_alarm, NOT elm_lamp_a, NOT elm_lamp_b], within: 9s}
