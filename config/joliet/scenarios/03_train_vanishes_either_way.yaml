format: 1
description: A train that vanishes from the first circuit of its route holds it until 2 min after the towerman's reset.
covers: 3
each:
  - {signal: 2, route: "lever_6_reverse, lever_8_reverse, lever_10_reverse", behind: north_exit_tr, first: north_os_tr, way: southward}
  - {signal: 16, route: "lever_6_reverse, lever_8_reverse, lever_10_reverse, lever_12_reverse", behind: south_approach_tr, first: south_os_tr, way: northward}
steps:
  - {description: Prove the bridge., boat: 1s, expect: nsr AND rsr AND bridge_locked, within: 2min}
  - {press: lever_9_reverse, expect: lever_9}
  - {press: [<route>]}
  - {after: 4s, press: lever_<signal>_reverse, expect: signal_<signal>_proceed}
  - {fault: {failed_circuit: <behind>}, for: 1s}
  - {fault: {failed_circuit: <first>}, for: 8s}
  - {expect: train_vanished, within: 5.6s, for: 10s}
  - {press: route_reset, expect: NOT main.<way>.inside, not_before: 119.9s, within: 120.1s}
