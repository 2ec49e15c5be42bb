format: 1
description: A following train, and one on the other track, get their full warning while the first is still leaving.
covers: [C7]
trains:
  first: {track: eb, direction: east}
  following: {track: eb, direction: east, at: 55s}
  opposing: {track: wb, direction: west, at: 60s}
passages:
  - {warning: {min: 32s}}
  - {train: first, crossing: clarke, release: {max: 8s}}
