format: 1
description: On every track and in both directions, a train at the limit gets 27 s at every street, and is released in 8 s.
covers: [1, C1, C7]
each:
  - {track: [t1, t2, t3, cae1, cae2], way: [east, west]}
trains:
  train: {track: <track>, direction: <way>}
passages:
  - {warning: [27s, 50s], gates_down: {min: 5s}, release: {max: 8s}}
