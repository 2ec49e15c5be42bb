format: 1
description: A signal waits for the warnings only if a train is within the approach of its first crossing.
covers: [9]
each:
  - {track: eb, circuit: "11", least: 0s, most: 1s}
  - {track: eb, circuit: "12", least: 19.9s, most: 20.1s}
  - {track: wb, circuit: "39", least: 0s, most: 1s}
  - {track: wb, circuit: jackson_st_island, least: 19.9s, most: 20.1s}
steps:
  - {set: {tolleston_<track>_home_at_stop: true}, expect: NOT tolleston_<track>_home_permit}
  - {after: 1s, fault: {failed_circuit: <track>_<circuit>_tr}}
  - {after: 7s, set: {tolleston_<track>_home_at_stop: false}}
  - {expect: tolleston_<track>_home_permit, not_before: <least>, within: <most>}
