format: 1
description: A train that is over the bridge is followed across the steel deck, even if the south case is lost meanwhile.
covers: [7, 9]
attended: true
trains:
  engine: {track: northward_south, direction: north, length: 400ft}
steps:
  - {reaches: {engine: -1800ft}, fault: {outage: south_case}, expect: NOT north_main_clear}
  - {clears: {engine: -2900ft}, expect: north_main_clear, within: 6s}
