format: 1
description: A home signal's lever locks its route while the signal is still at stop, waiting for a jammed derail.
covers: 1
steps:
  - {fault: {jam: switch_11}, press: [lever_11_reverse, lever_12_reverse]}
  - {after: 4s, press: lever_16_reverse, expect: lever_16 AND NOT signal_16_proceed}
  - {press: lever_12_normal, expect: lever_12 AND why = LOCKED_BY_OTHER AND other_lever = 16}
