format: 1
description: A home signal's two minutes run only once its lever is normal and every case can be read.
covers: 3
each:
  - {signal: 1, route: "lever_7_reverse, lever_10_reverse", approach: north_approach_tr, other: south_case}
steps:
  - {description: Prove the bridge., boat: 1s, expect: nsr AND rsr AND bridge_locked, within: 2min}
  - {press: lever_9_reverse, expect: lever_9}
  - {press: [<route>]}
  - {after: 4s, press: lever_<signal>_reverse, expect: signal_<signal>_proceed}
  - {fault: {failed_circuit: <approach>, stuck_false: switch_12_is_normal}}
  - {after: 30s, press: lever_1_normal, expect: signal_1.timing, for: 119s}
  - {fault: {outage: <other>}, expect: signal_1.timing, for: 10s}
  - {expect: NOT signal_1.timing, not_before: 119.9s, within: 121s}
