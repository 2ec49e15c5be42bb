format: 1
description: A train that is put on at the island sets no stick, so it warns until it has left the approach.
covers: [C8]
trains:
  trolley: {track: eb, direction: east, from: 10ft, speed: 30mph, length: 30ft}
steps:
  - {clears: {trolley: 50ft}, expect: NOT us127_xr, for: 55s}
