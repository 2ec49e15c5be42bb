format: 1
description: A signal waits for its switches, goes to stop behind the train, and stays there until it is cleared again.
covers: 2
trains:
  freight: {track: southward, direction: south}
steps:
  - {description: Prove the bridge., boat: 1s, expect: nsr AND rsr AND bridge_locked, within: 2min}
  - {press: lever_9_reverse, expect: lever_9}
  - {fault: {jam: switch_7}, press: [lever_7_reverse, lever_10_reverse]}
  - {after: 1s, press: lever_1_reverse, send: freight, expect: lever_1 AND NOT signal_1_proceed, for: 5s}
  - {mend: all, expect: signal_1_proceed, not_before: 3s, within: 3.1s}
  - {reaches: {freight: -1095ft}, expect: lever_1 AND NOT signal_1_proceed, for: 3min}
  - {press: lever_1_normal, expect: NOT lever_1}
  - {press: lever_1_reverse, expect: signal_1_proceed}
  - {fault: {stuck_false: switch_10_is_reverse}, expect: NOT signal_1_proceed}
  - {mend: all, expect: NOT signal_1_proceed, for: 10s}
