format: 1
description: A train that stands on a dead circuit short of the deck keeps signal 16 from showing a main route.
covers: 9
attended: true
each:
  - {dead: north_exit_tr, place: -1500ft}
  - {dead: deck_south_tr, place: -2300ft}
trains:
  engine: {track: northward_south, direction: north, length: 60ft, moves: [{stop: <place>, wait: 10min}]}
steps:
  - {fault: {stuck_true: <dead>}}
  - {reaches: {engine: -1200ft}, expect: NOT north_main_clear, for: 10min}
