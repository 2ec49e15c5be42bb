format: 1
description: A train that stops 600 ft from the road frees it within 40 s, and gets its warning when it starts again.
covers: [3]
strict: true
trains:
  a: {track: t1, direction: east, speed: 40mph, moves: [{stop: -630ft, wait: 70s, speed: 60mph, rate: 1mph/s}]}
steps:
  - {when: NOT elm_xr}
  - {stands: {a: [-640ft, -620ft]}, expect: [elm_xr, elm_north_gate_up, elm_no_preempt], within: 40s, for: 25s}
  - {expect: NOT t1_alarm}
passages:
  - {warning: {min: 21s}, gates_down: {min: 5s}}
