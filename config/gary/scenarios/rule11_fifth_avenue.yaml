format: 1
description: Fifth avenue's leaving gates answer only to their lever. The entering gates can be held up for a train at the depot.
covers: [11, 5]
trains:
  local:
    track: eb
    direction: east
    speed: 40mph
    from: -5000ft
    moves:
      - {stop: 300ft, wait: 60s, speed: 20mph}
      - {stop: 800ft}
steps:
  - {stands: {local: [290ft, 310ft]}, expect: fifth_gate_down AND fifth_exit_gate_up}
  - {after: 5s, press: local_fifth_eb_raise, expect: fifth_gate_up, within: 14s, for: 10s}
  - {set: {local_fifth_exit_lower: true}, expect: NOT fifth_xr AND fifth_exit_gate_hold, for: 4.9s}
  - {expect: NOT fifth_exit_gate_hold, within: 200ms}
  - {reaches: {local: 700ft}}
  - {stands: {local: [790ft, 810ft]}, set: {local_fifth_exit_lower: false}, expect: NOT fifth_exit_gate_hold, for: 5s}
