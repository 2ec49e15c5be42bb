format: 1
description: A circuit that fails under a leaving train is masked for a time that suits the train's speed, and then warns.
covers: [C8]
each:
  - {speed: 60mph, from: 3min20s, to: 3min30s}
  - {speed: 30mph, from: 6min50s, to: 7min}
  - {speed: 10mph, from: 14min50s, to: 15min}
trains:
  train: {track: t1, direction: west, speed: <speed>, from: 2000ft}
steps:
  - {clears: {train: -75ft}, fault: {failed_circuit: t1_w2_tr}}
  - {expect: west_xr, within: 8s}
  - {expect: NOT west_xr, not_before: <from>, within: <to>}
  - {mend: all, expect: west_xr, within: 70s}
