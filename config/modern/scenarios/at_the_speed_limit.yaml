format: 1
description: The approaches are long enough for a train at the speed limit.
covers: [1, 8, C1]
strict: true
each: {way: [east, west]}
trains:
  a: {track: t1, direction: <way>}
passages:
  - {warning: [30s, 35s], call: [45s, 50s]}
