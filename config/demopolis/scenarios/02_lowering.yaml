format: 1
description: The span starts down after six minutes, and the lights flash red until it is fully up again.
covers: 2
trains:
  freight: {track: main, direction: south}
steps:
  - {when: siren, expect: span_lower, not_before: 6min, within: 360.1s}
  - {expect: NOT siren AND NOT nav_yellow}
  - {expect: nav_red, within: 1s}
  - {expect: NOT nav_red, within: 1s}
  - {when: span_raise, expect: NOT nav_green AND NOT nav_yellow AND NOT siren, for: 73s}
  - {expect: nav_red, within: 1s}
  - {when: span_up, expect: nav_green AND NOT nav_red AND NOT span_raise}
