format: 1
description: A slow train seems to stop at a false shunt. That warns before the train can have left the approach.
covers: [5, C8]
trains:
  a: {track: t1, direction: east, speed: 40mph, length: 100ft, moves: [{speed: 12mph, by: -500ft}]}
steps:
  - {reaches: {a: 0ft}, fault: {false_shunt: t1_east_ez}, shunt_at: 2500ft}
  - {clears: {a: 2500ft}, expect: elm_xr, for: 60s}
  - {expect: [NOT elm_xr, t1_alarm], within: 120s}
  - {mend: all}
