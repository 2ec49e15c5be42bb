format: 1
description: A false occupancy puts the signal to red but lifts nothing. The signal clears again for the real train.
covers: 4
each: {lasts: [100ms, 5s, 20s]}
trains:
  freight: {track: main, direction: south, length: 2500ft, brake: 0.3mph/s}
steps:
  - {when: home_north_green, after: 5s, fault: {failed_circuit: bridge_tr}, for: <lasts>, expect: NOT home_north_green}
  - {expect: home_north_green AND span_seated, within: 26s}
  - {clears: {freight: 300ft}, expect: span_raise, within: 6s}
