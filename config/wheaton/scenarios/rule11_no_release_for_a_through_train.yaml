format: 1
description: DB failing just ahead of a train, or DC shunting 5 s late, is not taken for a stop on Hale street.
covers: [11, 7, C5]
each:
  - {speed: 65mph, at: 1650ft, fault: "failed_circuit: t1_231db_tr", for: 15s}
  - {speed: 33mph, at: 1220ft, fault: "failed_circuit: t1_231db_tr", for: 15s}
  - {speed: 18.5mph, at: 792.1ft, fault: "loss_of_shunt: t1_231dc_tr", for: 5s}
trains:
  train: {track: t1, direction: west, speed: <speed>, from: 3900ft}
steps:
  - {reaches: {train: <at>}, fault: {<fault>}, expect: NOT west_xr, for: <for>}
passages:
  - {crossing: west, warning: {min: 30s}}
