format: 1
description: The platform button, pressed for a local on track 1, does not open Hale to a slow freight on track 2.
covers: [C10, 10]
trains:
  local:
    track: t1
    direction: west
    speed: 40mph
    length: 250ft
    moves: [{stop: 900ft, wait: 10min, speed: 40mph}]
  freight: {track: t2, direction: west, speed: 15mph, length: 2000ft}
steps:
  - {send: freight}
  - {reaches: {freight: 1220ft}, press: platform_raise}
  - {expect: NOT hale_xr AND platform_raise_refused, for: 9s}
  - {expect: NOT hale_xr, for: 6s}
passages:
  - {train: freight, warning: {min: 27s}}
