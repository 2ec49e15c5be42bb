format: 1
description: A false shunt that appears under a leaving train cannot mask the next train.
covers: [5, C8]
trains:
  a: {track: t1, direction: east, speed: 60mph}
  b: {track: t1, direction: west, speed: 60mph, at: 150s}
steps:
  - {reaches: {a: 1300ft}, fault: {false_shunt: t1_east_ez}, shunt_at: 1000ft}
  - {expect: [NOT elm_xr, t1_alarm], within: 10s}
  - {reaches: {b: 30ft}, mend: all}
passages:
  - {warning: {min: 30s}}
