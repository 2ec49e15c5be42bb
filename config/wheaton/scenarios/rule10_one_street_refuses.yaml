format: 1
description: The platform's lamp shows a refusal if either of the two streets is held down by hand.
covers: [10, C10]
each:
  - {way: west, from: 1500ft, stop: 900ft, held: [hale, wheaton]}
  - {way: east, from: 600ft, stop: 1210ft, held: [main_st, cross]}
trains:
  local: {track: t1, direction: <way>, speed: 16mph, length: 60ft, from: <from>, moves: [{stop: <stop>}]}
steps:
  - {stands: {local: [890ft, 1220ft]}, press: <held>_t1_crew_lower, for: 1s}
  - {skip: 40s}
  - {press: platform_raise, expect: platform_raise_refused AND NOT <held>_xr}
