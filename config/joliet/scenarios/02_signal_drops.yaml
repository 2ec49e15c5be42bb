format: 1
description: A signal goes to stop when it loses a switch, the bridge lock, a circuit or a case of its route.
covers: [2, 3, 6]
each:
  - {signal: 1, route: "lever_7_reverse, lever_10_reverse", lost: [switch_6_is_normal, switch_7_is_reverse, switch_10_is_reverse, switch_12_is_normal, bridge_locked]}
  - {signal: 2, route: "lever_6_reverse, lever_8_reverse, lever_10_reverse", lost: [switch_8_is_reverse, bridge_locked, north_os_tr]}
  - {signal: 14, route: "lever_11_reverse", lost: switch_11_is_reverse}
  - {signal: 15, route: "lever_6_reverse, lever_8_reverse, lever_10_reverse", lost: [bridge_locked, bridge_tr]}
  - {signal: 16, route: "lever_6_reverse, lever_8_reverse, lever_10_reverse, lever_12_reverse", lost: [bridge_locked, south_os_tr]}
steps:
  - {description: Prove the bridge., boat: 1s, expect: nsr AND rsr AND bridge_locked, within: 2min}
  - {press: lever_9_reverse, expect: lever_9}
  - {press: [<route>]}
  - {after: 4s, press: lever_<signal>_reverse, expect: signal_<signal>_proceed}
  - {fault: {stuck_false: <lost>}, expect: NOT signal_<signal>_proceed}
