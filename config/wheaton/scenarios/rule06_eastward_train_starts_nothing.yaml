format: 1
description: An eastward train that runs through West street's timing sections does not start it for a slow train behind.
covers: [3, 6]
trains:
  fast: {track: t2, direction: east, speed: 40mph, length: 60ft, from: -500ft, at: 13s, moves: [{stop: 3000ft}]}
  slow: {track: t2, direction: east, speed: 20mph, length: 60ft, moves: [{stop: -2000ft}]}
steps:
  - {reaches: {fast: 800ft}, expect: west_xr, for: 30s}
