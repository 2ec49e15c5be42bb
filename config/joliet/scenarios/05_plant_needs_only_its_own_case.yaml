format: 1
description: A route into or out of the plant stays clear when the other cases are lost.
covers: 5
each:
  - {signal: 14, route: "lever_11_reverse"}
  - {signal: 15, route: "lever_11_reverse"}
  - {signal: 16, route: "lever_11_reverse, lever_12_reverse"}
steps:
  - {description: Prove the bridge., boat: 1s, expect: nsr AND rsr AND bridge_locked, within: 2min}
  - {press: lever_9_reverse, expect: lever_9}
  - {press: [<route>]}
  - {after: 4s, press: lever_<signal>_reverse, expect: signal_<signal>_proceed}
  - {fault: {outage: [north_case, bridge, tower]}, expect: signal_<signal>_proceed, for: 2s}
