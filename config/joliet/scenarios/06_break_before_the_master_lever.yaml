format: 1
description: A rail end that flickers after a good cycle, with lever 9 still normal, needs another cycle too.
covers: 6
steps:
  - {description: Prove the bridge., boat: 1s, expect: nsr AND rsr AND bridge_locked, within: 2min}
  - {fault: {stuck_false: rail_end_2_seated}, expect: NOT nsr, for: 100ms}
  - {after: 1s, press: lever_9_reverse, expect: NOT lever_9 AND nsr AND rsr AND why = NO_CYCLE}
  - {boat: 1s, expect: NOT nsr, within: 1min}
  - {when: nsr AND bridge_locked, press: lever_9_reverse, expect: lever_9}
