format: 1
description: A refused signal names the first lever that stands the wrong way.
covers: 1
steps:
  - {press: lever_2_reverse, expect: why = NEEDS_OTHER AND other_lever = 9}
  - {press: lever_14_reverse, expect: why = NEEDS_OTHER AND other_lever = 11}
  - {description: Prove the bridge., boat: 1s, expect: nsr AND rsr AND bridge_locked, within: 2min}
  - {press: lever_9_reverse, expect: lever_9}
  - {press: lever_2_reverse, expect: why = NEEDS_OTHER AND other_lever = 6}
  - {press: [lever_6_reverse, lever_1_reverse], expect: why = NEEDS_OTHER AND other_lever = 6}
  - {press: lever_2_reverse, expect: why = NEEDS_OTHER AND other_lever = 8}
  - {press: [lever_8_reverse, lever_11_reverse, lever_16_reverse], expect: why = NEEDS_OTHER AND other_lever = 12}
  - {press: [lever_12_reverse, lever_15_reverse], expect: why = NEEDS_OTHER AND other_lever = 12}
  - {press: [lever_10_reverse, lever_14_reverse], expect: why = NEEDS_OTHER AND other_lever = 10}
