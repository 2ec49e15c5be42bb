format: 1
description: A train gets its warning.
covers: [C1]
trains:
  local: {track: single, direction: east}
steps:
  - {expect: NOT mill_xr, within: 100ms}
