format: 1
description: Only the signal that faces the train clears, about 1,000 ft ahead of it, and the train puts it back.
covers: 3
each:
  - {way: south, near: north, far: south, before: -1350ft, after: -1250ft}
  - {way: north, near: south, far: north, before: 1350ft, after: 1250ft}
trains:
  freight: {track: main, direction: <way>}
steps:
  - {reaches: {freight: <before>}, expect: NOT home_<near>_green AND NOT span_seated}
  - {reaches: {freight: <after>}, expect: home_<near>_green AND NOT home_<far>_green AND span_seated}
  - {when: NOT bridge_tr, expect: NOT home_north_green AND NOT home_south_green, for: 3min}
