format: 1
description: A following or opposing train gets its full warning.
covers: [C7]
strict: true
each:
  - {way: east, at: [30s, 60s]}
  - {way: west, at: 130s}
trains:
  a: {track: t1, direction: east}
  b: {track: t1, direction: <way>, at: <at>}
passages:
  - {warning: {min: 30s}, gates_down: {min: 5s}}
