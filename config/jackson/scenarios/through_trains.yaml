format: 1
description: Every train gets its warning, the barriers are up in time, and the stick ends the warning behind it.
covers: [1, C1, C2, C7]
each:
  track: [eb, wb]
  way: [east, west]
  speed: [60mph, 40mph]
trains:
  train: {track: <track>, direction: <way>, speed: <speed>, length: 800ft}
steps:
  - when: NOT <track>_island_tr
  - when: <track>_island_tr
  - {expect: us127_xr AND NOT <track>_<way>_tr, within: 8s}
passages:
  - {warning: {min: 29s}, gates_down: {min: 13s}, release: [5s, 8s]}
