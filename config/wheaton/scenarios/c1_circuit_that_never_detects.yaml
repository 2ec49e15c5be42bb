format: 1
description: A long train that is overdue at a circuit which does not detect it still gets 20 s.
covers: [C1]
each:
  - {track: t1, way: west, speed: 20mph, circuit: t1_e9_tr, street: college}
  - {track: t3, way: east, speed: 15mph, circuit: t3_w2_tr, street: west}
trains:
  train: {track: <track>, direction: <way>, speed: <speed>, length: 1500ft}
steps:
  - {fault: {stuck_true: <circuit>}}
passages:
  - {crossing: <street>, warning: {min: 20s}}
