format: 1
description: The station cut-out masks only the train at the platform.
covers: [9, C7]
trains:
  local:
    track: t1
    direction: west
    speed: 16mph
    length: 300ft
    from: 3900ft
    moves: [{stop: 900ft}]
  express:
    track: t1
    direction: west
    speed: 50mph
    from: 6000ft
    moves: [{stop: 2000ft}]
steps:
  - {stands: {local: [890ft, 910ft]}, press: platform_raise, expect: hale_xr AND wheaton_xr, within: 5s}
  - {send: express}
  - {reaches: {express: 3470ft}, expect: NOT hale_xr AND NOT wheaton_xr, for: 2min}
