format: 1
description: Putting the lever up lifts Fifth avenue's exit gates at once, but not in front of a train.
covers: [11, C12]
trains:
  train: {track: eb, direction: east, from: -4100ft, length: 100ft, moves: [{stop: 1400ft}]}
steps:
  - {set: {local_fifth_lower: true, local_fifth_exit_lower: true}}
  - {after: 20s, set: {local_fifth_exit_lower: false}, expect: fifth_exit_gate_hold AND fifth_gate_down}
  - {after: 10s, set: {local_fifth_lower: false, local_fifth_exit_lower: true}, send: train}
  - {after: 30s, set: {local_fifth_exit_lower: false}, expect: NOT fifth_exit_gate_hold}
  - {expect: refusal = 'The leaving gates stay down for a train'}
  - {when: fifth_exit_gate_hold, expect: fifth_xr}
