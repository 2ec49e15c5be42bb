format: 1
description: >-
  Each crossing's lever starts its own warning, with its bell. While it is down, that crossing's raise button is refused
  for that reason, which no other crossing can give.
covers: [3, 4, 6, 7]
each:
  - {track: eb, dual: ave17, transfer: false}
  - {track: eb, dual: bwy, transfer: true}
  - {track: wb, dual: ave17, transfer: false}
  - {track: wb, dual: bwy, transfer: true}
steps:
  - {set: {bwy_transfer: <transfer>}}
  - {set: {local_fifth_lower: true}, expect: [fifth_bell, refusal = '']}
  - {press: local_fifth_<track>_raise, for: 50ms, expect: refusal = 'The lever is down'}
  - {set: {local_fifth_lower: false}, expect: fifth_xr}
  - {set: {local_taft_lower: true}, expect: [taft_bell, refusal = '']}
  - {press: local_taft_<track>_raise, for: 50ms, expect: refusal = 'The lever is down'}
  - {set: {local_taft_lower: false}, expect: taft_xr}
  - {set: {tolleston_ninth_lower: true}, expect: [ninth_bell, refusal = '']}
  - {press: tolleston_ninth_<track>_raise, for: 50ms, expect: refusal = 'The lever is down'}
  - {set: {tolleston_ninth_lower: false}, expect: ninth_xr}
  - {set: {tolleston_garfield_lower: true}, expect: [garfield_bell, refusal = '']}
  - {press: tolleston_garfield_<track>_raise, for: 50ms, expect: refusal = 'The lever is down'}
  - {set: {tolleston_garfield_lower: false}, expect: garfield_xr}
  - {set: {tolleston_tenth_lower: true}, expect: [tenth_bell, refusal = '']}
  - {press: tolleston_tenth_<track>_raise, for: 50ms, expect: refusal = 'The lever is down'}
  - {set: {tolleston_tenth_lower: false}, expect: tenth_xr}
  - {set: {tolleston_grant_lower: true}, expect: [grant_bell, refusal = '']}
  - {press: tolleston_grant_<track>_raise, for: 50ms, expect: refusal = 'The lever is down'}
  - {set: {tolleston_grant_lower: false}, expect: grant_xr}
  - {set: {tolleston_eleventh_lower: true}, expect: [eleventh_bell, refusal = '']}
  - {press: tolleston_eleventh_<track>_raise, for: 50ms, expect: refusal = 'The lever is down'}
  - {set: {tolleston_eleventh_lower: false}, expect: eleventh_xr}
  - {set: {<dual>_thirteenth_lower: true}, expect: [thirteenth_bell, refusal = '']}
  - {press: <dual>_thirteenth_<track>_raise, for: 50ms, expect: refusal = 'The lever is down'}
  - {set: {<dual>_thirteenth_lower: false}, expect: thirteenth_xr}
  - {set: {<dual>_fifteenth_lower: true}, expect: [fifteenth_bell, refusal = '']}
  - {press: <dual>_fifteenth_<track>_raise, for: 50ms, expect: refusal = 'The lever is down'}
  - {set: {<dual>_fifteenth_lower: false}, expect: fifteenth_xr}
  - {set: {<dual>_seventeenth_lower: true}, expect: [seventeenth_bell, refusal = '']}
  - {press: <dual>_seventeenth_<track>_raise, for: 50ms, expect: refusal = 'The lever is down'}
  - {set: {<dual>_seventeenth_lower: false}, expect: seventeenth_xr}
  - {set: {<dual>_jackson_st_lower: true}, expect: [jackson_st_bell, refusal = '']}
  - {press: <dual>_jackson_st_<track>_raise, for: 50ms, expect: refusal = 'The lever is down'}
  - {set: {<dual>_jackson_st_lower: false}, expect: jackson_st_xr}
  - {set: {<dual>_nineteenth_lower: true}, expect: [nineteenth_bell, refusal = '']}
  - {press: <dual>_nineteenth_<track>_raise, for: 50ms, expect: refusal = 'The lever is down'}
  - {set: {<dual>_nineteenth_lower: false}, expect: nineteenth_xr}
  - {set: {bwy_adams_lower: true}, expect: [adams_bell, refusal = '']}
  - {press: bwy_adams_<track>_raise, for: 50ms, expect: refusal = 'The lever is down'}
  - {set: {bwy_adams_lower: false}, expect: adams_xr}
  - {set: {bwy_washington_lower: true}, expect: [washington_bell, refusal = '']}
  - {press: bwy_washington_<track>_raise, for: 50ms, expect: refusal = 'The lever is down'}
  - {set: {bwy_washington_lower: false}, expect: washington_xr}
  - {set: {bwy_broadway_lower: true}, expect: [broadway_bell, refusal = '']}
  - {press: bwy_broadway_<track>_raise, for: 50ms, expect: refusal = 'The lever is down'}
  - {set: {bwy_broadway_lower: false}, expect: broadway_xr}
  - {set: {bwy_twentyfirst_lower: true}, expect: [twentyfirst_bell, refusal = '']}
  - {press: bwy_twentyfirst_<track>_raise, for: 50ms, expect: refusal = 'The lever is down'}
  - {set: {bwy_twentyfirst_lower: false}, expect: twentyfirst_xr}
  - {set: {bwy_virginia_lower: true}, expect: [virginia_bell, refusal = '']}
  - {press: bwy_virginia_<track>_raise, for: 50ms, expect: refusal = 'The lever is down'}
  - {set: {bwy_virginia_lower: false}, expect: virginia_xr}
