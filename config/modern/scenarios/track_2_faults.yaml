format: 1
description: On track 2, a broken rail or a stale reading warns with an alarm, and an occupied island warns.
covers: [5, 9, C4]
each: {side: [west, east]}
steps:
  - {fault: {broken_rail: t2_<side>_ez}}
  - {expect: [NOT elm_xr, t2_alarm], within: 200ms}
  - {mend: all, expect: [elm_xr, NOT t2_alarm], within: 6s}
  - {after: 10s, fault: {failed_circuit: t2_island_tr}, expect: [NOT elm_xr, elm_gates_are_down], for: 1s}
  - {after: 30s, fault: {outage: rack}, expect: t2_alarm, within: 600ms, for: 1s}
