format: 1
description: After a restart, a train that stands in an approach warns.
covers: [C9]
trains:
  a: {track: t1, direction: east, speed: 30mph, moves: [{stop: -4000ft, wait: 70s, reverse: true, speed: 60mph}]}
steps:
  - {stands: {a: [-4100ft, -3900ft]}, expect: elm_xr, for: 5s}
  - {restart: warm, expect: NOT elm_xr, within: 10ms}
  - {expect: NOT elm_xr, for: 50s}
  - {expect: elm_xr, within: 90s}
