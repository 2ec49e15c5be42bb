format: 1
description: The other signal clears for a second train only when the first is off the bridge.
covers: 12
trains:
  first: {track: main, direction: south, moves: [{at: 1200ft, vanish: true}]}
  second: {track: main, direction: north, at: 3min}
steps:
  - {when: home_north_green, expect: NOT home_south_green, for: 95s}
  - {clears: {first: 300ft}, expect: home_south_green AND NOT span_raise, not_before: 5s, within: 6s}
  - {clears: {second: -300ft}, expect: span_raise, within: 6s}
