format: 1
description: A circuit that fails under a leaving train is masked for 15 min, and then warns.
covers: [C8]
trains:
  train: {track: t1, direction: west}
steps:
  - {clears: {train: -75ft}, fault: {failed_circuit: t1_w2_tr}}
  - {expect: west_xr, within: 8s}
  - {expect: NOT west_xr, not_before: 14min50s, within: 14min56s}
  - {mend: all, expect: west_xr, within: 70s}
