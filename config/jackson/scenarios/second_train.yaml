format: 1
description: A following or opposing train gets its full warning while the first is still leaving.
covers: [1, C7]
each:
  - {track: eb, way: east}
  - {track: wb, way: [east, west]}
trains:
  first: {track: eb, direction: east, speed: 40mph, length: 1500ft}
  second: {track: <track>, direction: <way>, speed: 40mph}
steps:
  - when: NOT eb_island_tr
  - {when: us127_xr, after: 10s, send: second, expect: NOT eb_east_tr}
passages:
  - {train: second, warning: [43s, 51s], release: {max: 8s}}
