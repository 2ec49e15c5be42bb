format: 1
description: A restart or an outage forgets the station cut-out, the sticks behind the train and its slow timing.
covers: [C9, 7]
each:
  - {trouble: "restart: warm"}
  - {trouble: "fault: {outage: rack}"}
trains:
  local:
    track: t1
    direction: west
    speed: 16mph
    length: 200ft
    from: 3900ft
    moves: [{stop: 900ft}]
steps:
  - {stands: {local: [890ft, 910ft]}, press: platform_raise}
  - {after: 10s, expect: west_xr AND wheaton_xr AND hale_xr AND main_st_xr AND cross_xr}
  - <trouble>
  - {after: 2s, mend: all}
  - {expect: NOT (west_xr OR wheaton_xr OR hale_xr OR main_st_xr OR cross_xr), for: 125s}
