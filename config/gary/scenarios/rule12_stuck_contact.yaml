format: 1
description: A crossover contact that sticks does not cut Virginia out for a through train.
covers: [12]
trains:
  train: {track: eb, direction: east, from: 10000ft, at: 1s}
steps:
  - {fault: {stuck_true: crossover_reversed}}
passages:
  - {crossing: virginia, warning: {min: 32s}}
