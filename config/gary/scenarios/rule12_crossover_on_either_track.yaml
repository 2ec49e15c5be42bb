format: 1
description: >-
  The crossover cuts out a train that comes to it from either side and stands there. It gives no cut-out to one that
  runs up to it reversed, or that also stands beyond it. Setting it back starts the warning again.
covers: [12, C10]
each:
  - {track: [eb, wb], first: twentyfirst_island, when: false, cut_out: true}
  - {track: eb, first: twentyfirst_island, when: true, cut_out: false}
  - {track: eb, first: 50, when: false, cut_out: false}
steps:
  - {set: {crossover_reversed: <when>}, fault: {failed_circuit: <track>_<first>_tr}}
  - {after: 1s, fault: {failed_circuit: <track>_49_tr}}
  - {after: 1s, set: {crossover_reversed: true}}
  - {after: 1s, skip: 3min, expect: virginia_xr = <cut_out>}
  - {set: {crossover_reversed: false}, expect: NOT virginia_xr}
