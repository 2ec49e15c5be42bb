format: 1
description: The loss of the other case holds no dwarf's route beyond its 30 s.
covers: 3
each:
  - {signal: [14, 15], route: lever_11_reverse, other: north_case}
  - {signal: 2, route: "lever_6_reverse, lever_8_reverse, lever_10_reverse", other: south_case}
steps:
  - {description: Prove the bridge., boat: 1s, expect: nsr AND rsr AND bridge_locked, within: 2min}
  - {press: lever_9_reverse, expect: lever_9}
  - {press: [<route>]}
  - {after: 4s, press: lever_<signal>_reverse, expect: signal_<signal>_proceed}
  - {press: lever_<signal>_normal, expect: NOT signal_<signal>_proceed}
  - {set: {<other>_ok: false}, for: 29s}
  - {set: {<other>_ok: true}}
  - {after: 7s, expect: NOT signal_<signal>.in_use}
