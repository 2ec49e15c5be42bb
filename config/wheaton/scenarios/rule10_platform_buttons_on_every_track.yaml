format: 1
description: >-
  On each track and in each direction, the raise button is refused while the train runs into the platform, and accepted
  once it has stood. The lower button starts both warnings again.
covers: [10, 12, C10]
each:
  - {track: [t1, t3], way: west, from: 1500ft, stop: 900ft, first: hale, second: wheaton}
  - {track: t2, way: east, from: 600ft, stop: 1210ft, first: main_st, second: cross}
trains:
  local: {track: <track>, direction: <way>, speed: 16mph, length: 60ft, from: <from>, moves: [{stop: <stop>}]}
steps:
  - {when: NOT <track>_231da_tr, after: 1s, press: platform_raise}
  - {expect: [platform_raise_refused, refusal = 'The train has not been seen to stop']}
  - {after: 45s, press: platform_raise, expect: [<first>_xr AND <second>_xr, NOT platform_raise_refused], for: 1s}
  - {press: platform_lower, expect: NOT <first>_xr AND NOT <second>_xr}
