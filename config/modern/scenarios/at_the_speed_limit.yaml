format: 1
description: >-
  The approaches are long enough for a train at the speed limit. Its warning and its call are 1.5 s inside their limits,
  which leaves room for noise that is less kind.
covers: [1, 8, C1]
strict: true
each: {way: [east, west]}
trains:
  a: {track: t1, direction: <way>}
passages:
  - {warning: [31.5s, 33.5s], call: [46.5s, 48.5s]}
