format: 1
description: >-
  On each empty interurban track, a raise button is refused, a lower button starts its own street's warning, and the
  raise button then ends it.
covers: [5, C10]
each: {track: [cae1, cae2]}
steps:
  - {press: west_<track>_crew_raise, for: 50ms, expect: [west_raise_refused, west_xr]}
  - {press: west_<track>_crew_lower, for: 50ms, expect: NOT west_xr}
  - {press: west_<track>_crew_raise, for: 50ms, expect: west_xr}
  - {press: wheaton_<track>_crew_raise, for: 50ms, expect: [wheaton_raise_refused, wheaton_xr]}
  - {press: wheaton_<track>_crew_lower, for: 50ms, expect: NOT wheaton_xr}
  - {press: wheaton_<track>_crew_raise, for: 50ms, expect: wheaton_xr}
  - {press: hale_<track>_crew_raise, for: 50ms, expect: [hale_raise_refused, hale_xr]}
  - {press: hale_<track>_crew_lower, for: 50ms, expect: NOT hale_xr}
  - {press: hale_<track>_crew_raise, for: 50ms, expect: hale_xr}
  - {press: main_st_<track>_crew_raise, for: 50ms, expect: [main_st_raise_refused, main_st_xr]}
  - {press: main_st_<track>_crew_lower, for: 50ms, expect: NOT main_st_xr}
  - {press: main_st_<track>_crew_raise, for: 50ms, expect: main_st_xr}
  - {press: cross_<track>_crew_raise, for: 50ms, expect: [cross_raise_refused, cross_xr]}
  - {press: cross_<track>_crew_lower, for: 50ms, expect: NOT cross_xr}
  - {press: cross_<track>_crew_raise, for: 50ms, expect: cross_xr}
