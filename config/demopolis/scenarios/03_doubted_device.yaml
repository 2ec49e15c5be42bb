format: 1
description: Readings that look sound count for nothing while their device is doubted. The track must then be proved clear again.
covers: [3, 12]
start: {span: seated}
steps:
  - {press: crew_lower_north, expect: home_north_green}
  - {set: {bridge_ok: false}, for: 1s}
  - {skip: 130s}
  - {set: {bridge_ok: true}, expect: home_north_green, not_before: 5.5s, within: 5.6s}
