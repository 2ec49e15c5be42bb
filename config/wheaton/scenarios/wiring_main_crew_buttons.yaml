format: 1
description: >-
  On each empty main track, a raise button is refused, a lower button starts its own street's warning, and the
  raise button then ends it.
covers: [5, C10]
each: {track: [t1, t2, t3]}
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
  - {press: washington_<track>_crew_raise, for: 50ms, expect: [washington_raise_refused, washington_xr]}
  - {press: washington_<track>_crew_lower, for: 50ms, expect: NOT washington_xr}
  - {press: washington_<track>_crew_raise, for: 50ms, expect: washington_xr}
  - {press: chase_<track>_crew_raise, for: 50ms, expect: [chase_raise_refused, chase_xr]}
  - {press: chase_<track>_crew_lower, for: 50ms, expect: NOT chase_xr}
  - {press: chase_<track>_crew_raise, for: 50ms, expect: chase_xr}
  - {press: president_<track>_crew_raise, for: 50ms, expect: [president_raise_refused, president_xr]}
  - {press: president_<track>_crew_lower, for: 50ms, expect: NOT president_xr}
  - {press: president_<track>_crew_raise, for: 50ms, expect: president_xr}
  - {press: college_<track>_crew_raise, for: 50ms, expect: [college_raise_refused, college_xr]}
  - {press: college_<track>_crew_lower, for: 50ms, expect: NOT college_xr}
  - {press: college_<track>_crew_raise, for: 50ms, expect: college_xr}
