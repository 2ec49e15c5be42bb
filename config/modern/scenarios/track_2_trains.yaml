format: 1
description: A train on track 2 gets the same call and warning.
covers: [1, 8, C1]
strict: true
each: {way: [east, west]}
trains:
  a: {track: t2, direction: <way>}
steps:
  - {expect: NOT t2_alarm, for: 70s}
passages:
  - {warning: [30s, 35s], call: [45s, 50s], release: {max: 8s}}
