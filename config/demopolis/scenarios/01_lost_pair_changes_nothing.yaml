format: 1
description: The loss of a far pair of circuits disturbs nothing at the bridge, at any stage of a cycle.
covers: [1, 3, 4]
each: {pair: [north_pair, south_pair]}
trains:
  local: {track: main, direction: south, from: -400ft, speed: 15mph, length: 100ft, obeys: false}
steps:
  - {fault: {outage: <pair>}}
  - {expect: nav_green, for: 5s}
  - {restart: cold}
  - {after: 6s, press: crew_lower_north, expect: siren}
  - {skip: 355s, expect: span_lower, within: 360.1s}
  - {expect: home_north_green, within: 76s}
  - {send: local}
  - {clears: {local: 300ft}, expect: span_raise, not_before: 5.4s, within: 5.6s}
