format: 1
description: A train that vanishes after the warning has started keeps it on for 60 s, with an alarm.
covers: [4, C6]
trains:
  a: {track: t1, direction: east, speed: 60mph, moves: [{at: -2000ft, vanish: true}]}
steps:
  - {when: NOT elm_xr}
  - {when: t1_west_ez > 99.0, expect: NOT elm_xr, for: 50s}
  - {expect: t1_alarm}
  - {expect: elm_xr, not_before: 9.9s, within: 11s}
