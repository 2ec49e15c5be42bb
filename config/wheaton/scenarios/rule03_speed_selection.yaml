format: 1
description: Wherever 65 mph is allowed, a slower train gets between 27 s and 50 s at every street.
covers: [3]
each:
  - {track: t1, way: west, speed: 20mph}
  - {track: t2, way: west, speed: 41mph}
  - {track: t2, way: east, speed: 20mph}
  - {track: t3, way: east, speed: 33mph}
trains:
  train: {track: <track>, direction: <way>, speed: <speed>, length: 200ft}
passages:
  - {warning: [27s, 50s]}
