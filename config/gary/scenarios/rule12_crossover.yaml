format: 1
description: Throwing the crossover cuts Virginia out, on both tracks, until the train goes on toward it.
covers: [12]
trains:
  switcher: {track: eb, direction: east, speed: 0mph, from: 13800ft, length: 200ft}
  cut: {track: wb, direction: east, speed: 0mph, from: 13950ft, length: 100ft}
steps:
  - {after: 5s, expect: NOT virginia_xr}
  - {set: {crossover_reversed: true}, expect: virginia_xr, for: 5s}
  - {send: cut, expect: virginia_xr, for: 5s}
  - {set: {crossover_reversed: false}, expect: NOT virginia_xr}
  - {after: 1s, set: {crossover_reversed: true}, expect: virginia_xr}
  - {drive: {switcher: [{speed: 10mph}, {stop: 14400ft}]}}
  - {reaches: {switcher: 14075ft}, expect: NOT virginia_xr, for: 10s}
