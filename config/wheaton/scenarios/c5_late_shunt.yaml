format: 1
description: A shunt that is 5 s late at the end of a timing section does not get a train timed as slow.
covers: [C5]
each:
  - {speed: 65mph, joint: 2877ft, circuit: t1_231bb_tr, by: 2598ft}
  - {speed: 46mph, joint: 2300ft, circuit: t1_231ca_tr, by: 1960ft}
  - {speed: 35mph, joint: 1761ft, circuit: t1_231cb_tr, by: 1598ft}
trains:
  train: {track: t1, direction: west, speed: <speed>}
steps:
  - {reaches: {train: <joint>}, fault: {loss_of_shunt: <circuit>}, for: 5s}
passages:
  - {crossing: west, starts_at: {min: <by>}}
