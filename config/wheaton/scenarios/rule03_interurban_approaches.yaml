format: 1
description: The interurban's plain approaches give a 30 mph car at least 32 s, and not much more.
covers: [1, 3]
trains:
  car: {track: cae1, direction: west, length: 60ft, moves: [{stop: 1300ft}]}
passages:
  - {crossing: cross, warning: [32s, 45s]}
