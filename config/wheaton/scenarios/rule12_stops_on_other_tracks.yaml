format: 1
description: Station stops work on the other tracks too. Eastward, the streets ahead are Main and Cross.
covers: [12, 9]
each:
  - {track: t2, way: west, stop: 900ft, first: hale, second: wheaton, far: west, island: 231db}
  - {track: [t2, t3], way: east, stop: 1210ft, first: main_st, second: cross, far: washington, island: 231d}
trains:
  local:
    track: <track>
    direction: <way>
    speed: 25mph
    length: 300ft
    moves:
      - {stop: <stop>, wait: 2min, speed: 60mph}
steps:
  - {when: NOT <track>_231da_tr, expect: NOT <first>_xr AND NOT <second>_xr, for: 119.9s}
  - {expect: <first>_xr AND <second>_xr, within: 200ms}
  - {when: NOT <track>_<island>_tr, expect: NOT <first>_xr AND NOT <second>_xr}
passages:
  - {crossing: <first>, kind: restart}
  - {crossing: <far>, warning: {min: 20s}}
