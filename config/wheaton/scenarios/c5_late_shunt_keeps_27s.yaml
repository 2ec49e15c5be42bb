format: 1
description: A steady train just under a threshold still gets 27 s when its start point shunts 5 s late.
covers: [C5, 1]
each:
  - {speed: 52.5mph, joint: 2299.1ft, circuit: t1_231ca_tr, street: west}
  - {speed: 27.5mph, joint: 1232.1ft, circuit: t1_231da_tr, street: west}
  - {speed: [17mph, 17.9mph], joint: 792.1ft, circuit: t1_231dc_tr, street: west}
  - {speed: 16.9mph, joint: 1600.1ft, circuit: t1_231cc_tr, street: hale}
trains:
  train: {track: t1, direction: west, speed: <speed>, length: 300ft}
steps:
  - {reaches: {train: <joint>}, fault: {loss_of_shunt: <circuit>}, for: 5s}
passages:
  - {crossing: <street>, warning: {min: 27s}}
