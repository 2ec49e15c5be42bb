format: 1
description: >-
  Signal 16's two minutes are cut short only by a train that has left the approach and is proved to be in the plant, or
  across the bridge.
covers: [3, 5]
each:
  - {signal: 16, route: "lever_11_reverse, lever_12_reverse", left: south_approach_tr, entered: south_os_tr, lost: [north_case, tower], timing: false}
  - {signal: 16, route: "lever_11_reverse, lever_12_reverse", left: north_exit_tr, entered: south_os_tr, lost: tower, timing: true}
  - {signal: 16, route: "lever_11_reverse, lever_12_reverse", left: south_approach_tr, entered: north_exit_tr, lost: tower, timing: true}
  - {signal: 16, route: "lever_6_reverse, lever_8_reverse, lever_10_reverse, lever_12_reverse", left: south_approach_tr, entered: south_os_tr, lost: tower, timing: true}
steps:
  - {description: Prove the bridge., boat: 1s, expect: nsr AND rsr AND bridge_locked, within: 2min}
  - {press: lever_9_reverse, expect: lever_9}
  - {press: [<route>]}
  - {after: 4s, press: lever_<signal>_reverse, expect: signal_<signal>_proceed}
  - {fault: {failed_circuit: south_approach_tr, outage: <lost>}}
  - {after: 1s, fault: {failed_circuit: <entered>}, press: lever_16_normal, expect: signal_16.timing}
  - {mend: {failed_circuit: <left>}}
  - {after: 7s, expect: signal_16.timing = <timing>}
