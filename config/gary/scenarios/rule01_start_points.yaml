format: 1
description: >-
  Clarke road's approaches reach as far as 33 s at 70 mph with the traffic, and 30 s at 20 mph against it. Fifth avenue's
  give 45 s and 42 s. None is much longer.
covers: [1, 11]
each:
  - {track: eb, way: east, from: -4500ft, to: 900ft, crossing: fifth, least: 45s, most: 60s}
  - {track: wb, way: east, from: -2500ft, to: 900ft, crossing: fifth, least: 42s, most: 70s}
  - {track: wb, way: east, from: -9000ft, to: -6300ft, crossing: clarke, least: 30s, most: 50s}
trains:
  train: {track: <track>, direction: <way>, from: <from>, length: 60ft, moves: [{stop: <to>}]}
passages:
  - {crossing: <crossing>, warning: [<least>, <most>]}
