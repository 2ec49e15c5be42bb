format: 1
description: A train that stands too close to be given its warning keeps the road closed.
covers: [3]
strict: true
trains:
  a: {track: t1, direction: west, speed: 40mph, moves: [{stop: 450ft, wait: 70s, speed: 60mph}]}
steps:
  - {stands: {a: [440ft, 460ft]}, expect: NOT elm_xr, for: 70s}
