format: 1
description: Each dwarf's timing lamp is lit for 30 s after its lever is put back. A home signal with no train needs no time.
covers: 3
each:
  - {signal: 2, route: "lever_6_reverse, lever_8_reverse, lever_10_reverse", least: 30s, most: 30.1s}
  - {signal: 15, route: "lever_11_reverse", least: 30s, most: 30.1s}
  - {signal: 16, route: "lever_11_reverse, lever_12_reverse", least: 0s, most: 0s}
steps:
  - {description: Prove the bridge., boat: 1s, expect: nsr AND rsr AND bridge_locked, within: 2min}
  - {press: lever_9_reverse, expect: lever_9}
  - {press: [<route>]}
  - {after: 4s, press: lever_<signal>_reverse, expect: signal_<signal>_proceed}
  - {press: lever_<signal>_normal, expect: NOT signal_<signal>.timing, not_before: <least>, within: <most>}
