format: 1
description: The simulated towerman gets two trains and a boat through from a cold start.
attended: true
trains:
  southward: {track: southward, direction: south}
  northward: {track: northward_south, direction: north, at: 1min}
steps:
  - {clears: {southward: 1100ft}}
  - {expect: signal_16_proceed, within: 1min}
  - {when: NOT bridge_tr, clears: {northward: -1100ft}, boat: 30s, expect: uv AND rail_end_1_lifted, within: 1min}
