format: 1
description: >-
  An occupancy holds a route over the bridge only if it lasts 6 s, at a signal whose route is in use, and follows a
  train on that signal's approach. Signal 15 has no approach circuit.
covers: 3
each:
  - {signal: 1, route: "lever_7_reverse, lever_10_reverse", before: [north_exit_tr], first: north_os_tr, way: southward, holds: false}
  - {signal: 2, route: "lever_6_reverse, lever_8_reverse, lever_10_reverse", before: [north_approach_tr], first: north_os_tr, way: southward, holds: false}
  - {signal: 16, route: "lever_6_reverse, lever_8_reverse, lever_10_reverse, lever_12_reverse", before: [north_approach_tr, north_exit_tr], first: north_os_tr, way: southward, holds: false}
  - {signal: 16, route: "lever_6_reverse, lever_8_reverse, lever_10_reverse, lever_12_reverse", before: north_exit_tr, first: south_os_tr, way: northward, holds: false}
  - {signal: 2, route: "lever_6_reverse, lever_8_reverse, lever_10_reverse", before: south_approach_tr, first: south_os_tr, way: northward, holds: false}
  - {signal: 15, route: "lever_11_reverse", before: south_approach_tr, first: south_os_tr, way: northward, holds: false}
  - {signal: 15, route: "lever_6_reverse, lever_8_reverse, lever_10_reverse", before: north_exit_tr, first: south_os_tr, way: northward, holds: true}
steps:
  - {description: Prove the bridge., boat: 1s, expect: nsr AND rsr AND bridge_locked, within: 2min}
  - {press: lever_9_reverse, expect: lever_9}
  - {press: [<route>]}
  - {after: 4s, press: lever_<signal>_reverse, expect: signal_<signal>_proceed}
  - {fault: {failed_circuit: <before>}}
  - {after: 1s, fault: {failed_circuit: <first>}}
  - {expect: NOT main.<way>.inside, for: 5.9s}
  - {after: 0.2s, expect: main.<way>.inside = <holds>}
