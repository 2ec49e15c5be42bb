format: 1
description: A second train, on the other track, gets its full warning.
covers: [C7]
strict: true
each: {at: [20s, 45s, 60s]}
trains:
  a: {track: t1, direction: east}
  b: {track: t2, direction: west, at: <at>}
passages:
  - {warning: {min: 30s}, gates_down: {min: 5s}}
