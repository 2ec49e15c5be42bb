format: 1
description: A train that backs out of the approach starts nothing.
covers: [4]
strict: true
trains:
  a: {track: t1, direction: east, speed: 20mph, moves: [{stop: -3500ft, reverse: true, speed: 50mph}]}
steps:
  - {expect: [elm_xr, elm_no_preempt, NOT t1_alarm], for: 160s}
