format: 1
description: A signal whose case was lost as it was put back may still show proceed, and keeps its route.
covers: 3
steps:
  - {description: Prove the bridge., boat: 1s, expect: nsr AND rsr AND bridge_locked, within: 2min}
  - {press: lever_9_reverse, expect: lever_9}
  - {press: [lever_7_reverse, lever_10_reverse]}
  - {after: 4s, press: lever_1_reverse, expect: signal_1_proceed}
  - {after: 1s, fault: {outage: north_case}, press: lever_1_normal, expect: NOT signal_1_proceed AND north_case_ok}
  - {after: 5min, press: lever_12_reverse, expect: NOT lever_12 AND signal_1.in_use}
  - {mend: all, expect: NOT signal_1.in_use, within: 10s}
