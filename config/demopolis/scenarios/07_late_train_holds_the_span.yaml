format: 1
description: A train that enters the bridge circuit after its signal has gone holds the span down.
covers: 7
trains:
  late: {track: main, direction: south, from: -500ft, speed: 5mph, length: 1500ft, obeys: false}
steps:
  - {press: crew_lower_north, expect: home_north_green, within: 436s}
  - {when: NOT home_north_green, after: 1min, send: late}
  - {when: NOT bridge_tr, expect: NOT span_raise AND NOT home_north_green, for: 4min}
  - {clears: {late: 300ft}, expect: span_raise, within: 6s}
