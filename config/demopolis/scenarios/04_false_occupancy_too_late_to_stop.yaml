format: 1
description: The bridge circuit drops for a moment when the train can no longer stop. The span stays down for it.
covers: 4
trains:
  freight: {track: main, direction: south, length: 2500ft, brake: 0.3mph/s}
steps:
  - {reaches: {freight: -500ft}, fault: {failed_circuit: bridge_tr}, for: 100ms, expect: NOT home_north_green}
  - {expect: NOT span_raise, for: 2min}
  - {clears: {freight: 300ft}, expect: span_raise, within: 6s}
