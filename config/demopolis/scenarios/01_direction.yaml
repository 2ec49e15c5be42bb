format: 1
description: An inbound train starts the warning. The same train, leaving over the other pair, starts nothing.
covers: 1
each:
  - {way: south, near: north, far: south}
  - {way: north, near: south, far: north}
trains:
  freight: {track: main, direction: <way>}
steps:
  - {when: NOT <near>_outer_tr, expect: nav_green AND NOT siren AND NOT beam_on, for: 5s}
  - {when: NOT <near>_inner_tr, expect: siren AND beam_on AND nav_yellow AND NOT nav_green}
  - {expect: NOT nav_yellow, within: 1s}
  - {expect: nav_yellow AND NOT nav_red, within: 1s}
  - {when: NOT <far>_inner_tr, expect: nav_green AND NOT siren AND NOT beam_on, for: 3min}
