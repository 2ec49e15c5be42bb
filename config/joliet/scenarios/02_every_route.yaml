format: 1
description: Each route of the table carries its train to the track that the switches lead to.
covers: 2
each:
  - {signal: 1, track: southward, way: south, a: 7, b: 10, c: 7, d: 7, ends_on: south_os_tr}
  - {signal: 1, track: southward, way: south, a: 7, b: 10, c: 12, d: 7, ends_on: south_approach_tr}
  - {signal: 2, track: northward_north, way: south, a: 6, b: 8, c: 10, d: 6, ends_on: south_os_tr}
  - {signal: 2, track: northward_north, way: south, a: 6, b: 8, c: 10, d: 12, ends_on: south_approach_tr}
  - {signal: 14, track: plant, way: south, a: 11, b: 11, c: 11, d: 11, ends_on: south_os_tr}
  - {signal: 14, track: plant, way: south, a: 11, b: 12, c: 11, d: 11, ends_on: south_approach_tr}
  - {signal: 15, track: southward, way: north, a: 6, b: 8, c: 10, d: 6, ends_on: deck_north_tr}
  - {signal: 15, track: southward, way: north, a: 11, b: 11, c: 11, d: 11, ends_on: south_os_tr}
  - {signal: 16, track: northward_south, way: north, a: 6, b: 8, c: 10, d: 12, ends_on: deck_north_tr}
  - {signal: 16, track: northward_south, way: north, a: 11, b: 12, c: 11, d: 11, ends_on: south_os_tr}
trains:
  move: {track: <track>, direction: <way>, length: 300ft}
steps:
  - {description: Prove the bridge., boat: 1s, expect: nsr AND rsr AND bridge_locked, within: 2min}
  - {press: lever_9_reverse, expect: lever_9}
  - {press: [lever_<a>_reverse, lever_<b>_reverse, lever_<c>_reverse, lever_<d>_reverse]}
  - {after: 4s, press: lever_<signal>_reverse, expect: signal_<signal>_proceed}
  - {send: move, expect: NOT <ends_on>, within: 10min}
  - {expect: <ends_on> AND NOT signal_<signal>_proceed, within: 5min}
