format: 1
description: Five seconds without a shunt, on the approach or on the island, do not end the warning.
covers: [C5]
each:
  - {track: [eb, wb], way: east, near: west}
  - {track: [eb, wb], way: west, near: east}
trains:
  freight: {track: <track>, direction: <way>, speed: 20mph, length: 600ft}
steps:
  - {when: NOT <track>_<near>_tr, expect: NOT us127_xr}
  - {after: 20s, fault: {loss_of_shunt: <track>_<near>_tr}, expect: NOT us127_xr, for: 5s}
  - when: NOT <track>_island_tr
  - {after: 8s, fault: {loss_of_shunt: <track>_island_tr}, expect: NOT us127_xr, for: 5s}
passages:
  - {warning: {min: 85s}, release: {max: 8s}}
