format: 1
description: Trainmen raise and lower the gates. Their train backs away masked, and the next one warns as usual.
covers: [10, C10]
trains:
  switcher:
    track: wb
    direction: east
    speed: 0mph
    length: 100ft
    from: 7700ft
    moves:
      - {wait: 70s, reverse: true, speed: 15mph}
      - {stop: 5400ft}
  next:
    track: wb
    direction: west
    speed: 40mph
    from: 12400ft
    moves: [{stop: 10200ft}]
steps:
  - {after: 5s, press: thirteenth_wb_crew_raise, expect: NOT thirteenth_xr AND refusal <> ''}
  - {after: 40s, press: thirteenth_wb_crew_raise, expect: thirteenth_xr AND refusal = '', within: 5s, for: 5s}
  - {press: thirteenth_wb_crew_lower, expect: NOT thirteenth_xr, for: 5s}
  - {after: 1s, press: thirteenth_wb_crew_raise, expect: thirteenth_xr}
  - {after: 1s, expect: thirteenth_xr, for: 90s}
  - {send: next}
  - {reaches: {next: 11360ft}, expect: NOT thirteenth_xr}
