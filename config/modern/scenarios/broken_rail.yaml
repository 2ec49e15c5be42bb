format: 1
description: A reading over 110 warns, with an alarm.
covers: [5]
each: {side: [west, east]}
steps:
  - {fault: {broken_rail: t1_<side>_ez}}
  - {expect: [NOT elm_xr, t1_alarm], within: 200ms, for: 20s}
  - {mend: all, expect: [elm_xr, NOT t1_alarm], not_before: 5s, within: 6s}
