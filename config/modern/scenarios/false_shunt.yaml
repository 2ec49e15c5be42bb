format: 1
description: A false shunt hides the train beyond it, so the crossing warns until the shunt has gone.
covers: [5]
trains:
  a: {track: t1, direction: east, at: 60s}
steps:
  - {fault: {false_shunt: t1_west_ez}, shunt_at: -1000ft}
  - {expect: [NOT elm_xr, t1_alarm], within: 3.5s, for: 90s}
  - {clears: {a: 100ft}, mend: all}
  - {expect: [elm_xr, NOT t1_alarm], within: 70s}
passages:
  - {warning: {min: 30s}}
