format: 1
description: Signals 2 and 16 need the same levers, and still exclude each other.
covers: 1
steps:
  - {description: Prove the bridge., boat: 1s, expect: nsr AND rsr AND bridge_locked, within: 2min}
  - {press: lever_9_reverse, expect: lever_9}
  - {press: [lever_6_reverse, lever_8_reverse, lever_10_reverse, lever_12_reverse]}
  - {after: 4s, press: lever_2_reverse, expect: signal_2_proceed}
  - {press: lever_16_reverse, expect: NOT lever_16 AND why = CONFLICTING_SIGNAL}
  - {press: lever_2_normal}
  - {after: 29s, press: lever_16_reverse, expect: NOT lever_16}
  - {after: 2s, press: lever_16_reverse, expect: signal_16_proceed}
