format: 1
description: A crew's raise button is refused for a running train, even if it is held, and the refusal is shown.
covers: [C10, 5]
each:
  - {track: t1, way: west, speed: 10mph, street: college, at: 6200ft}
  - {track: t3, way: east, speed: 65mph, street: west, at: -2000ft}
  - {track: cae2, way: east, speed: 30mph, street: hale, at: 500ft}
trains:
  train: {track: <track>, direction: <way>, speed: <speed>, length: 200ft}
steps:
  - {reaches: {train: <at>}, fault: {stuck_true: <street>_<track>_crew_raise}}
  - {expect: <street>_raise_refused AND refusal = 'The train has not been seen to stop', for: 9s}
  - {expect: NOT <street>_raise_refused AND refusal = '', within: 2s}
passages:
  - {warning: {min: 27s}}
