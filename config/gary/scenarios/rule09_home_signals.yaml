format: 1
description: A train held at a home signal starts none of Tolleston's crossings. Clearing the signal starts all five.
covers: [9]
each:
  - {track: eb, way: east, from: -1000ft, stop: 3250ft, past: 3350ft, end: 7100ft}
  - {track: wb, way: west, from: 11200ft, stop: 6950ft, past: 6850ft, end: 3100ft}
trains:
  train:
    track: <track>
    direction: <way>
    speed: 50mph
    length: 200ft
    from: <from>
    moves:
      - {stop: <stop>, wait: 20s, speed: 40mph}
      - {stop: <end>}
steps:
  - {set: {tolleston_<track>_home_at_stop: true}, send: train}
  - stands: {train: [3200ft, 7000ft]}
    expect: HELD(ninth_xr AND garfield_xr AND tenth_xr AND grant_xr AND eleventh_xr, T#80s)
  - set: {tolleston_<track>_home_at_stop: false}
    expect: NOT (ninth_xr OR garfield_xr OR tenth_xr OR grant_xr OR eleventh_xr)
  - reaches: {train: <past>}
    set: {tolleston_<track>_home_at_stop: true}
    expect: NOT (ninth_xr OR garfield_xr OR tenth_xr OR grant_xr OR eleventh_xr)
    for: 10s
passages:
  - {crossing: [ninth, garfield, tenth, grant, eleventh], warning: {min: 40s}, release: {max: 8s}}
