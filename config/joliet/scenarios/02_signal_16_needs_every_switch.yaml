format: 1
description: Over the bridge, signals 15 and 16 wait for a switch that is still moving.
covers: 2
each:
  - {signal: 15, last: 6, route: "lever_8_reverse, lever_10_reverse"}
  - {signal: 16, last: 8, route: "lever_6_reverse, lever_10_reverse, lever_12_reverse"}
steps:
  - {description: Prove the bridge., boat: 1s, expect: nsr AND rsr AND bridge_locked, within: 2min}
  - {press: lever_9_reverse, expect: lever_9}
  - {press: [<route>]}
  - {after: 4s, press: lever_<last>_reverse, expect: lever_<last>}
  - {press: lever_<signal>_reverse, expect: signal_<signal>_proceed, not_before: 2.9s, within: 3.1s}
