format: 1
description: A train that is seen across the bridge releases signal 16's route at once.
covers: 3
each:
  - {signal: 16, route: "lever_6_reverse, lever_8_reverse, lever_10_reverse, lever_12_reverse"}
trains:
  engine: {track: northward_south, direction: north, from: 1300ft, length: 300ft}
steps:
  - {description: Prove the bridge., boat: 1s, expect: nsr AND rsr AND bridge_locked, within: 2min}
  - {press: lever_9_reverse, expect: lever_9}
  - {press: [<route>]}
  - {after: 4s, press: lever_<signal>_reverse, expect: signal_<signal>_proceed}
  - {send: engine}
  - {when: NOT signal_16_proceed, press: lever_16_normal, expect: signal_16.timing}
  - {clears: {engine: -1100ft}, expect: NOT signal_16.in_use, within: 5.6s}
