format: 1
description: The crossover cuts Virginia out for a train that has stopped, on either track, until it goes on toward the road.
covers: [12, C10, C11]
trains:
  switcher: {track: eb, direction: east, speed: 0mph, from: 13800ft, length: 200ft}
  cut: {track: wb, direction: east, speed: 0mph, from: 13950ft, length: 100ft}
steps:
  - {after: 5s, set: {crossover_reversed: true}, expect: virginia_xr, not_before: 38s, within: 39s, for: 5s}
  - {send: cut, expect: virginia_xr, not_before: 43s, within: 44s, for: 5s}
  - {set: {crossover_reversed: false}, expect: NOT virginia_xr}
  - {after: 1s, set: {crossover_reversed: true}, expect: virginia_xr}
  - {drive: {switcher: [{speed: 10mph}, {stop: 14400ft}]}}
  - {reaches: {switcher: 14075ft}, expect: NOT virginia_xr, for: 10s}
