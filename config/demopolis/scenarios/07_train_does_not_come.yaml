format: 1
description: The signal goes six minutes after the span last started down, and the span two minutes later.
covers: 7
trains:
  freight: {track: main, direction: south, moves: [{at: -5000ft, vanish: true}]}
steps:
  - {when: span_lower, after: 20s, boat: 1min, expect: span_raise}
  - {when: span_lower, after: 76s, expect: home_north_green}
  - {expect: NOT home_north_green, not_before: 283.9s, within: 284.1s}
  - {expect: span_raise, not_before: 2min, within: 120.1s}
  - {expect: nav_green, within: 76s}
