format: 1
description: A train uses up only its own side's call. The other side then has its signal for a whole six minutes.
covers: [7, 12]
start: {span: seated}
each:
  - {first: north, second: south, way: south, place: -400ft, beyond: 300ft}
  - {first: south, second: north, way: north, place: 400ft, beyond: -300ft}
trains:
  local: {track: main, direction: <way>, from: <place>, speed: 10mph, length: 100ft}
steps:
  - {press: crew_lower_<first>, expect: home_<first>_green}
  - {press: crew_lower_<second>, send: local}
  - {clears: {local: <beyond>}, drive: {local: [{vanish: true}]}, expect: home_<second>_green, within: 5.6s}
  - {after: 1s, skip: 350s, expect: NOT home_<second>_green, not_before: 358.9s, within: 359.1s}
