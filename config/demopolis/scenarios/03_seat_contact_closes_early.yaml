format: 1
description: A seat contact that closes while the span is still in the air clears no signal until the span is down.
covers: 3
strict: true
each:
  - {into: 30s, rest: 44.9s}
  - {into: 73s, rest: 1.9s}
trains:
  freight: {track: main, direction: south}
steps:
  - {when: span_lower, after: <into>, fault: {stuck_true: span_seated}, expect: NOT home_north_green, for: <rest>}
  - {clears: {freight: 300ft}}
