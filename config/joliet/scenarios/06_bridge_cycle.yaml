format: 1
description: A cold start needs a cycle. The relays pick up and drop in order, and a flicker needs another.
covers: 6
steps:
  - {press: lever_9_reverse, expect: NOT lever_9 AND NOT nsr AND NOT rsr AND why = NO_CYCLE}
  - {boat: 1s, expect: rsr AND NOT nsr, within: 1s}
  - {expect: nsr AND rsr AND NOT bridge_locked, within: 2min}
  - {press: lever_9_reverse, expect: NOT lever_9 AND why = BRIDGE_UNLOCKED}
  - {when: bridge_locked, press: lever_9_reverse, expect: lever_9 AND nsr AND NOT rsr}
  - {press: [lever_7_reverse, lever_10_reverse]}
  - {after: 4s, press: lever_1_reverse, expect: signal_1_proceed}
  - {fault: {stuck_false: rail_end_3_seated}, expect: NOT signal_1_proceed AND NOT nsr, for: 10ms}
  - {press: lever_1_normal, expect: NOT lever_1}
  - {press: lever_1_reverse, expect: NOT signal_1_proceed, for: 10s}
  - {press: lever_1_normal, expect: NOT lever_1}
  - {press: [lever_7_normal, lever_10_normal]}
  - {after: 4s, press: lever_9_normal, expect: uv}
  - {press: lever_9_reverse, expect: NOT lever_9}
  - {description: Prove the bridge., boat: 1s, expect: nsr AND rsr AND bridge_locked, within: 2min}
  - {press: lever_9_reverse, expect: lever_9}
  - {press: [lever_7_reverse, lever_10_reverse]}
  - {after: 4s, press: lever_1_reverse, expect: signal_1_proceed}
