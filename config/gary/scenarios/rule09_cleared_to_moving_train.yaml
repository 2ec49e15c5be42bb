format: 1
description: A home signal that is cleared in front of a braking train stays at stop until the warnings have run for 20 s.
covers: [9, C1, C2]
each:
  - {track: eb, way: east, from: 0ft, cleared: 2900ft, end: 7100ft}
  - {track: wb, way: west, from: 10200ft, cleared: 8400ft, end: 3100ft}
trains:
  train: {track: <track>, direction: <way>, speed: 60mph, from: <from>, moves: [{stop: <end>}]}
steps:
  - {set: {tolleston_<track>_home_at_stop: true}, expect: NOT tolleston_<track>_home_permit}
  - {send: train}
  - reaches: {train: <cleared>}
    set: {tolleston_<track>_home_at_stop: false}
    expect: tolleston_<track>_home_permit
    not_before: 19.9s
    within: 20.1s
passages:
  - {crossing: [ninth, garfield, tenth, grant, eleventh], warning: {min: 22s}, gates_down: {min: 5s}}
