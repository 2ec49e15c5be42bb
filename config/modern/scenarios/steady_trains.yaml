format: 1
description: A steady train gets 30 to 35 s of warning, and the signal is called 45 to 50 s ahead, whatever its speed.
covers: [1, 8, C1, C2, C7]
strict: true
each:
  - {way: east, speed: [10mph, 60mph]}
  - {way: west, speed: 35mph}
trains:
  a: {track: t1, direction: <way>, speed: <speed>}
steps:
  - {expect: NOT t1_alarm AND NOT elm_gate_alarm, for: 70s}
passages:
  - {warning: [30s, 35s], gates_down: [16s, 21s], call: [45s, 50s], release: {max: 8s}}
