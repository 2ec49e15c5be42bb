format: 1
description: A train that starts the warning and vanishes keeps it going for 60 s.
covers: [C6]
trains:
  train:
    track: t3
    direction: east
    moves: [{at: -1000ft, vanish: true}]
steps:
  - {reaches: {train: -1001ft}, expect: NOT west_xr, for: 60s}
  - {expect: west_xr, within: 1s}
