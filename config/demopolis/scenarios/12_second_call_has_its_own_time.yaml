format: 1
description: A train that is called while the first is on the bridge has six minutes from when that one has left.
covers: [7, 12]
start: {span: seated}
trains:
  local: {track: main, direction: south, from: -400ft, speed: 10mph, length: 100ft}
steps:
  - {press: crew_lower_north, for: 1s}
  - {send: local}
  - {when: NOT bridge_tr, after: 25s, press: crew_lower_north}
  - {when: home_north_green, drive: {local: [{vanish: true}]}}
  - {after: 1s, skip: 350s, expect: NOT home_north_green, not_before: 358.9s, within: 359.1s}
