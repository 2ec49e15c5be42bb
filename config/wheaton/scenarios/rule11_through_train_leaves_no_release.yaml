format: 1
description: A train that has run through the station leaves no timer behind, to cut out a train that stands later.
covers: [9, 11, C10]
trains:
  engine: {track: t1, direction: west, speed: 30mph, length: 60ft, from: 1700ft, moves: [{stop: 100ft}]}
steps:
  - {stands: {engine: [90ft, 110ft]}, fault: {failed_circuit: t1_231cc_tr}}
  - {expect: NOT hale_xr AND NOT west_xr, for: 2min}
