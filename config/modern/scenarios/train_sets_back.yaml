format: 1
description: A train that brakes to a stop just beyond the road keeps it closed, because it may set back.
covers: [3, 4]
strict: true
trains:
  a: {track: t1, direction: east, speed: 40mph, moves: [{stop: 830ft, reverse: true, speed: 60mph}]}
steps:
  - {when: NOT elm_xr}
  - {clears: {a: 80ft}, expect: NOT elm_xr, for: 30s}
