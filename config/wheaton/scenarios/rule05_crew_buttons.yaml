format: 1
description: A crew raises and lowers the gates for its own train. On the island the buttons do nothing.
covers: [5, C4]
trains:
  switcher:
    track: t3
    direction: east
    speed: 15mph
    length: 200ft
    moves:
      - {stop: -200ft, wait: 40s, speed: 10mph}
      - {stop: -10ft, wait: 10s, reverse: true, speed: 15mph}
steps:
  - {stands: {switcher: [-210ft, -190ft]}, press: west_t2_crew_raise, expect: NOT west_xr, for: 2s}
  - {press: west_t3_crew_raise, expect: west_xr AND NOT wheaton_xr, within: 5s, for: 10s}
  - {press: west_t3_crew_lower, expect: NOT west_xr, for: 5s}
  - {after: 1s, press: west_t3_crew_raise, expect: west_xr}
  - {when: NOT t3_west_island_tr, expect: NOT west_xr}
  - {stands: {switcher: [-20ft, 0ft]}, press: west_t3_crew_raise, expect: NOT west_xr, for: 5s}
