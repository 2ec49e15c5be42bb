format: 1
description: A train that backs out of its route releases it 2 min later, with no reset. Until then the signal cannot clear again.
covers: 3
each:
  - {signal: 1, route: "lever_7_reverse, lever_10_reverse", behind: north_approach_tr, first: north_os_tr, way: southward}
  - {signal: 2, route: "lever_6_reverse, lever_8_reverse, lever_10_reverse", behind: north_exit_tr, first: north_os_tr, way: southward}
  - {signal: 15, route: "lever_6_reverse, lever_8_reverse, lever_10_reverse", behind: north_exit_tr, first: south_os_tr, way: northward}
  - {signal: 16, route: "lever_6_reverse, lever_8_reverse, lever_10_reverse, lever_12_reverse", behind: south_approach_tr, first: south_os_tr, way: northward}
steps:
  - {description: Prove the bridge., boat: 1s, expect: nsr AND rsr AND bridge_locked, within: 2min}
  - {press: lever_9_reverse, expect: lever_9}
  - {press: [<route>]}
  - {after: 4s, press: lever_<signal>_reverse, expect: signal_<signal>_proceed}
  - {fault: {failed_circuit: <behind>}}
  - {after: 1s, fault: {failed_circuit: <first>}, press: lever_<signal>_normal, for: 7s}
  - {after: 6s, press: lever_<signal>_reverse, expect: NOT train_vanished AND NOT signal_<signal>_proceed, for: 119s}
  - {expect: NOT main.<way>.inside, within: 1s}
