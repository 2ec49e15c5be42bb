format: 1
description: Five seconds without a shunt, on an approach or on an island, neither end the warning nor prolong it.
covers: [C5]
trains:
  engine:
    track: wb
    direction: west
    speed: 30mph
    length: 60ft
    moves: [{stop: 13800ft}]
steps:
  - {reaches: {engine: 16300ft}, fault: {loss_of_shunt: [wb_53_tr, wb_54_tr]}, expect: NOT virginia_xr, for: 5s}
  - {reaches: {engine: 14760ft}, fault: {loss_of_shunt: wb_virginia_island_tr}, expect: NOT virginia_xr, for: 5s}
passages:
  - {crossing: virginia, release: {max: 8s}}
