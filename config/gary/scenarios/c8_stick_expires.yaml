format: 1
description: A circuit that fails under a leaving train is masked for 15 min, and then warns.
covers: [C8]
trains:
  train: {track: eb, direction: east, from: 14000ft}
steps:
  - {clears: {train: 14815ft}, fault: {failed_circuit: eb_52_tr}}
  - {expect: virginia_xr, within: 8s}
  - {expect: NOT virginia_xr, not_before: 14min50s, within: 14min56s}
  - {mend: all, expect: virginia_xr, within: 70s}
