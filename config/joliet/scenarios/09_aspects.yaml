format: 1
description: Each signal shows its own colours, and its lever's lamp flashes when it changes.
covers: 9
steps:
  - {description: Prove the bridge., boat: 1s, expect: nsr AND rsr AND bridge_locked, within: 2min}
  - {press: lever_9_reverse, expect: lever_9}
  - {expect: signal_1_top_red AND signal_1_lower_red AND signal_2_purple AND NOT lever_1_lamp}
  - {press: [lever_7_reverse, lever_10_reverse]}
  - {after: 4s, press: lever_1_reverse, expect: signal_1_top_green AND signal_1_lower_red AND lever_1_lamp}
  - {expect: NOT lever_1_lamp, within: 500ms}
  - {after: 3s, expect: lever_1_lamp AND NOT signal_1_top_red, for: 5s}
  - {press: lever_1_normal, expect: signal_1_top_red AND lever_1_lamp}
  - {after: 3.1s, press: lever_12_reverse, expect: NOT lever_1_lamp, for: 4s}
  - {press: lever_1_reverse, expect: signal_1_top_red AND signal_1_lower_yellow AND NOT signal_1_lower_red}
  - {press: lever_1_normal, expect: NOT lever_1}
  - {press: [lever_6_reverse, lever_8_reverse]}
  - {after: 4s, press: lever_16_reverse, expect: signal_16_top_red AND signal_16_lower_yellow}
  - {press: trap_reset, expect: signal_16_top_green AND signal_16_lower_red, within: 20ms}
  - {press: lever_16_normal, expect: signal_16_top_red}
  - {press: lever_2_reverse, expect: signal_2_green AND NOT signal_2_purple}
