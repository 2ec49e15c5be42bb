format: 1
description: After maintenance, the boat detector stays on while the span rises, and goes off at the top.
covers: [5, 9]
steps:
  - {press: mw_lower_north, for: 10s}
  - {press: mw_raise_south, expect: span_raise AND beam_on, for: 9s}
  - {expect: nav_green AND NOT beam_on, within: 2s}
