format: 1
description: Stale readings warn, with an alarm. Afterwards, a train that stands in an approach still warns.
covers: [5, C9]
trains:
  a: {track: t1, direction: east, speed: 30mph, moves: [{stop: -4000ft, wait: 70s, reverse: true, speed: 60mph}]}
steps:
  - {stands: {a: [-4100ft, -3900ft]}, expect: elm_xr, for: 5s}
  - {fault: {outage: rack}, expect: [NOT elm_xr, t1_alarm], within: 600ms, for: 2s}
  - {expect: NOT elm_xr, for: 50s}
  - {expect: elm_xr, within: 90s}
