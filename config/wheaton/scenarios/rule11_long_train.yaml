format: 1
description: A long train on Hale street holds Hale and Wheaton. West street is released after 8 s, and starts again at DC.
covers: [11, 12, C4]
trains:
  long:
    track: t1
    direction: west
    speed: 25mph
    length: 1000ft
    from: 3900ft
    moves:
      - {stop: 820ft, wait: 130s, speed: 40mph}
steps:
  - {when: NOT t1_231db_tr, expect: NOT west_xr, for: 7.9s}
  - {expect: west_xr, within: 200ms}
  - {after: 5s, press: platform_raise, expect: west_xr AND NOT hale_xr AND NOT wheaton_xr, for: 2min}
  - {when: NOT t1_231dc_tr, expect: NOT west_xr}
passages:
  - {crossing: west, kind: restart, starts_at: [790ft, 793ft]}
