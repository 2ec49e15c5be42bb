format: 1
description: A far approach that fails behind a train is masked for 15 min, and then warns.
covers: [C8]
trains:
  train: {track: eb, direction: east}
steps:
  - {clears: {train: 50ft}, fault: {failed_circuit: eb_east_tr}}
  - {expect: us127_xr, within: 8s}
  - {expect: NOT us127_xr, not_before: 14min50s, within: 15min}
  - {after: 1min, mend: all, expect: north_green AND south_green, within: 90s}
