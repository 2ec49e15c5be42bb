format: 1
description: >-
  If a second train is in the approach when a station cut-out is due, the gates stay down. They do not rise by
  themselves when that train has gone.
covers: [9, 11]
each:
  - {stop: 900ft, street: hale}
  - {stop: 820ft, street: west}
trains:
  local: {track: t1, direction: west, speed: 20mph, length: 200ft, from: 1700ft, moves: [{stop: <stop>}]}
steps:
  - {reaches: {local: 1000ft}, fault: {failed_circuit: t1_231c_tr}}
  - {stands: {local: [810ft, 910ft]}, after: 2min, mend: all}
  - {expect: NOT <street>_xr, for: 90s}
