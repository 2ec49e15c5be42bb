format: 1
description: A far approach that fails behind a train is masked only for as long as that train could need to leave.
covers: [C8]
each:
  - {speed: 60mph, least: 55s, most: 65s}
  - {speed: 10mph, least: 240s, most: 250s}
  - {speed: 2mph, least: 14min50s, most: 14min55s}
trains:
  train: {track: eb, direction: east, speed: <speed>}
steps:
  - {clears: {train: 50ft}, fault: {failed_circuit: eb_east_tr}}
  - {expect: us127_xr, within: 8s}
  - {expect: NOT us127_xr, not_before: <least>, within: <most>}
  - {after: 1min, mend: all, expect: north_green AND south_green, within: 90s}
