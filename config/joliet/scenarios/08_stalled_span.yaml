format: 1
description: Boats see red while the span is stalled short of full height, as a tow should have at Rigolets.
covers: 8
strict: true
each: {stall: [1s, 35s]}
steps:
  - {set: {boat_signal: 2}, boat: 60s}
  - {when: rail_end_1_lifted, after: <stall>, fault: {jam: span}}
  - {expect: boat_east_red_left OR boat_east_red_right, for: 1min}
  - {mend: all, expect: boat_east_green_top, within: 40s}
