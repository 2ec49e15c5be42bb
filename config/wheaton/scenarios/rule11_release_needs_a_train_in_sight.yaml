format: 1
description: West street is not released for a train that DA never saw, or while DB has lost its shunt.
covers: [11, C5]
each:
  - {at: 1300ft, circuit: t1_231da_tr, for: 30s}
  - {at: 830ft, circuit: t1_231db_tr, for: 5s}
trains:
  long: {track: t1, direction: west, speed: 20mph, length: 250ft, from: 1700ft, moves: [{stop: 820ft}]}
steps:
  - {reaches: {long: <at>}, fault: {loss_of_shunt: <circuit>}, expect: NOT west_xr, for: <for>}
