format: 1
description: Two minutes after a short train enters DA, Hale and Wheaton rise. Creeping into DB starts both again.
covers: [9, 10, 12]
trains:
  local:
    track: t1
    direction: west
    speed: 16mph
    length: 300ft
    from: 3900ft
    moves:
      - {stop: 900ft, wait: 2min, speed: 40mph}
steps:
  - {when: NOT t1_231da_tr, expect: NOT hale_xr AND NOT wheaton_xr, for: 119.9s}
  - {expect: hale_xr AND wheaton_xr, within: 200ms, for: 15s}
  - {when: NOT t1_231db_tr, expect: NOT hale_xr AND NOT wheaton_xr}
passages:
  - {crossing: [hale, wheaton, west], kind: restart}
