format: 1
description: A loss of shunt on the bridge lifts nothing. The span rises when the train has really gone.
covers: 4
trains:
  freight: {track: main, direction: south, length: 2000ft}
steps:
  - {reaches: {freight: 0ft}, fault: {loss_of_shunt: bridge_tr}, expect: NOT span_raise, for: 5s}
  - {expect: NOT span_raise AND NOT home_north_green, for: 1min}
  - {clears: {freight: 300ft}, expect: span_raise, not_before: 5s, within: 6s}
