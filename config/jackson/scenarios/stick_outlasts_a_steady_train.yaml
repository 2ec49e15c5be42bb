format: 1
description: The road stays open behind a steady train, however slow or long, until it has left the longest approach.
covers: [C7, C8]
each:
  speed: [3mph, 10mph, 60mph]
  length: [50ft, 5280ft]
trains:
  train: {track: wb, direction: east, speed: <speed>, length: <length>}
steps:
  - {clears: {train: 50ft}, expect: us127_xr, within: 8s}
  - {expect: us127_xr, for: 15min}
