format: 1
description: A following or opposing train gets its full warning while the first is still leaving.
covers: [C7]
each:
  - {track: t3, way: east, at: 80s}
  - {track: t1, way: west, at: 20s}
trains:
  first: {track: t3, direction: east, speed: 50mph, length: 2000ft}
  second: {track: <track>, direction: <way>, speed: 55mph, at: <at>}
passages:
  - {warning: {min: 27s}}
  - {train: second, crossing: college, warning: {min: 32s}}
