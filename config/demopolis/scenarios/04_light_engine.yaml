format: 1
description: A lone engine is on the bridge circuit long enough to count as a train, even with a loss of shunt.
covers: 4
each: {lost_at: [-301ft, -100ft, 220ft]}
trains:
  engine: {track: main, direction: south, length: 40ft}
steps:
  - {reaches: {engine: <lost_at>}, fault: {loss_of_shunt: bridge_tr}, for: 5s}
  - {clears: {engine: 300ft}, expect: span_raise, within: 6s}
