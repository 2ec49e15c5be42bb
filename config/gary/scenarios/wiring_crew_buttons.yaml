format: 1
description: A crew's lower button starts its own crossing's warning, and the raise button for that track ends it.
covers: [10]
each: {track: [eb, wb]}
steps:
  - {press: thirteenth_<track>_crew_lower, for: 50ms, expect: thirteenth_bell}
  - {press: thirteenth_<track>_crew_raise, for: 50ms, expect: thirteenth_xr}
  - {press: fifteenth_<track>_crew_lower, for: 50ms, expect: fifteenth_bell}
  - {press: fifteenth_<track>_crew_raise, for: 50ms, expect: fifteenth_xr}
  - {press: seventeenth_<track>_crew_lower, for: 50ms, expect: seventeenth_bell}
  - {press: seventeenth_<track>_crew_raise, for: 50ms, expect: seventeenth_xr}
  - {press: nineteenth_<track>_crew_lower, for: 50ms, expect: nineteenth_bell}
  - {press: nineteenth_<track>_crew_raise, for: 50ms, expect: nineteenth_xr}
  - {press: adams_<track>_crew_lower, for: 50ms, expect: adams_bell}
  - {press: adams_<track>_crew_raise, for: 50ms, expect: adams_xr}
  - {press: washington_<track>_crew_lower, for: 50ms, expect: washington_bell}
  - {press: washington_<track>_crew_raise, for: 50ms, expect: washington_xr}
  - {press: twentyfirst_<track>_crew_lower, for: 50ms, expect: twentyfirst_bell}
  - {press: twentyfirst_<track>_crew_raise, for: 50ms, expect: twentyfirst_xr}
