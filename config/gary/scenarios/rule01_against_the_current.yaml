format: 1
description: Against the current of traffic, a train at 20 mph gets 30 s at every crossing.
covers: [1, C1, C7]
each:
  - {track: eb, way: west}
  - {track: wb, way: east}
trains:
  train: {track: <track>, direction: <way>, length: 100ft}
passages:
  - {warning: {min: 30s}, release: {max: 8s}}
