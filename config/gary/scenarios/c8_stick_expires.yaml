format: 1
description: A circuit that fails under a leaving train is masked for 3.5 min behind a fast train, and longer behind a slow one.
covers: [C8]
each:
  - {speed: 70mph, least: 3min20s, most: 3min26s}
  - {speed: 10mph, least: 14min50s, most: 14min56s}
trains:
  train: {track: eb, direction: east, speed: <speed>, from: 13400ft}
steps:
  - {clears: {train: 14815ft}, fault: {failed_circuit: eb_52_tr}}
  - {expect: virginia_xr, within: 8s}
  - {expect: NOT virginia_xr, not_before: <least>, within: <most>}
  - {mend: all, expect: virginia_xr, within: 70s}
