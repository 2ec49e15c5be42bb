format: 1
description: Lever 9 is refused until a whole cycle is proved and the bridge is locked, and the panel says which is missing.
covers: [1, 6]
steps:
  - {press: lever_9_reverse, expect: why = NO_CYCLE}
  - {boat: 1s, expect: rsr, within: 1min}
  - {press: lever_9_reverse, expect: why = NO_CYCLE}
  - {when: nsr AND bridge_locked, fault: {stuck_false: bridge_locked}, press: lever_9_reverse, for: 1s}
  - {expect: NOT lever_9 AND why = BRIDGE_UNLOCKED}
  - {press: [lever_9_reverse, lever_9_normal], expect: NOT lever_9 AND why = BOTH_WAYS, for: 1s}
  - {fault: {stuck_true: rail_end_1_lifted}, press: lever_9_reverse, expect: NOT lever_9, for: 1s}
  - {after: 1s, press: lever_9_reverse, expect: NOT lever_9 AND why = NO_CYCLE}
  - {boat: 1s, expect: NOT nsr, within: 1min}
  - {when: nsr AND bridge_locked, press: lever_9_reverse, expect: lever_9 AND why = NO_REASON}
  - {after: 1s, press: lever_9_normal, expect: NOT lever_9}
  - {after: 1s, press: lever_9_reverse, expect: NOT lever_9 AND why = NO_CYCLE}
