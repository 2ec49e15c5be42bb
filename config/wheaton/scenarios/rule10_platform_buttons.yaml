format: 1
description: The platform buttons raise and lower Hale and Wheaton, and lower also stops the two-minute timer.
covers: [10]
trains:
  local:
    track: t1
    direction: west
    speed: 16mph
    length: 300ft
    from: 3900ft
    moves: [{stop: 900ft}]
steps:
  - {stands: {local: [890ft, 910ft]}, expect: NOT hale_xr AND NOT wheaton_xr}
  - {press: platform_raise, expect: hale_xr AND wheaton_xr, within: 5s, for: 10s}
  - {press: platform_lower, expect: NOT hale_xr AND NOT wheaton_xr}
  - {after: 1s, expect: NOT hale_xr AND NOT wheaton_xr, for: 2min}
