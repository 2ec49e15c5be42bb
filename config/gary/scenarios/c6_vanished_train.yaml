format: 1
description: A train that starts the warning and vanishes keeps it going for 60 s.
covers: [C6]
trains:
  train:
    track: eb
    direction: east
    moves: [{at: -8000ft, vanish: true}]
steps:
  - {reaches: {train: -8001ft}, expect: NOT clarke_xr, for: 60s}
  - {expect: clarke_xr, within: 1s}
