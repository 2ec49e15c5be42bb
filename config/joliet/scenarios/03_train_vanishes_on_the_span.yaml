format: 1
description: A train that vanishes on the span has not backed out, although another is waiting behind its signal.
covers: 3
each:
  - {signal: 1, route: "lever_7_reverse, lever_10_reverse", behind: north_approach_tr, first: north_os_tr}
  - {signal: 16, route: "lever_6_reverse, lever_8_reverse, lever_10_reverse, lever_12_reverse", behind: south_approach_tr, first: south_os_tr}
steps:
  - {description: Prove the bridge., boat: 1s, expect: nsr AND rsr AND bridge_locked, within: 2min}
  - {press: lever_9_reverse, expect: lever_9}
  - {press: [<route>]}
  - {after: 4s, press: lever_<signal>_reverse, expect: signal_<signal>_proceed}
  - {fault: {failed_circuit: <behind>}}
  - {after: 1s, fault: {failed_circuit: <first>}, for: 8s}
  - {fault: {failed_circuit: bridge_tr}, for: 8s}
  - {expect: train_vanished, within: 5.6s}
