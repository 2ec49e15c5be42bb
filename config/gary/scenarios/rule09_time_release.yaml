format: 1
description: A signal put back in front of a train leaves the crossings started for 2 min. Losing the interlocking starts them.
covers: [9, C9]
trains:
  train: {track: eb, direction: east, speed: 0mph, from: 3250ft, length: 200ft}
steps:
  - after: 5s
    set: {tolleston_eb_home_at_stop: true}
    expect: NOT (ninth_xr OR garfield_xr OR tenth_xr OR grant_xr OR eleventh_xr)
    for: 119.9s
  - {expect: ninth_xr AND garfield_xr AND tenth_xr AND grant_xr AND eleventh_xr, within: 200ms}
  - fault: {outage: tower}
    expect: NOT (ninth_xr OR garfield_xr OR tenth_xr OR grant_xr OR eleventh_xr)
    within: 2.1s
