format: 1
description: A crossover contact that sticks, before a through train or under it, does not cut Virginia out.
covers: [12, C10]
each:
  - {speed: 70mph, from: 10000ft, sticks: [10100ft, 13500ft]}
  - {speed: 10mph, from: 13400ft, sticks: 13500ft}
trains:
  train: {track: eb, direction: east, speed: <speed>, from: <from>, moves: [{at: 14800ft, vanish: true}]}
steps:
  - {reaches: {train: <sticks>}, fault: {stuck_true: crossover_reversed}}
passages:
  - {crossing: virginia, warning: {min: 32s}}
