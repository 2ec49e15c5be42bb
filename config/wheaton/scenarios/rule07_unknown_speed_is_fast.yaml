format: 1
description: A slow train that appears in the middle of the approach starts the warning at once.
covers: [7]
trains:
  train: {track: t1, direction: west, speed: 15mph, length: 100ft, from: 2000ft}
steps:
  - {expect: NOT west_xr, within: 100ms, for: 90s}
