format: 1
description: A switcher backs out past a home signal and turns. Clearing the signal starts the crossings that it has passed.
covers: [9]
trains:
  switcher:
    track: eb
    direction: west
    length: 100ft
    from: 4300ft
    moves: [{stop: 3150ft}, {reverse: true}, {stop: 3800ft}]
steps:
  - {after: 1s, set: {tolleston_eb_home_at_stop: true}}
  - {at: 3min, expect: ninth_xr}
  - {set: {tolleston_eb_home_at_stop: false}, expect: NOT ninth_xr, within: 100ms}
  - {reaches: {switcher: 3695ft}, expect: "HELD(ninth_gate_down, T#5s)"}
