format: 1
description: A trainman's button gives the whole warning, and then clears the signal at which he stands.
covers: 8
each:
  - {way: south, near: north, far: south, place: -400ft, beyond: 300ft}
  - {way: north, near: south, far: north, place: 400ft, beyond: -300ft}
trains:
  local: {track: main, direction: <way>, from: <place>, speed: 3mph}
steps:
  - {after: 1min, press: crew_lower_<near>, expect: siren AND beam_on AND NOT nav_green}
  - {expect: span_lower, not_before: 6min, within: 360.1s}
  - {expect: home_<near>_green AND NOT home_<far>_green, within: 76s}
  - {clears: {local: <beyond>}}
