format: 1
description: After an outage, a train that is leaving warns again.
covers: [C9]
trains:
  freight: {track: wb, direction: west, speed: 20mph}
steps:
  - when: NOT wb_island_tr
  - {when: north_green, fault: {outage: rack}, for: 1s}
  - {expect: NOT us127_xr AND NOT wb_west_tr, for: 45s}
  - {when: wb_west_tr, expect: north_green AND south_green, within: 70s}
