format: 1
description: A forbidden move is refused with its reason and forgotten. A reversed signal lever locks its route.
covers: 1
steps:
  - {press: lever_7_reverse, expect: [NOT lever_7, "refusal = 'Lever 7 is locked while master lever 9 is normal.'"]}
  - {description: Prove the bridge., boat: 1s, expect: nsr AND rsr AND bridge_locked, within: 2min}
  - {press: lever_9_reverse, expect: lever_9}
  - {expect: [NOT lever_7, "refusal = ''"], for: 5s}
  - {press: lever_1_reverse, expect: [NOT lever_1, "refusal = 'Lever 1 needs lever 7 the other way.'"]}
  - {press: [lever_7_reverse, lever_10_reverse], expect: NOT lever_1, for: 5s}
  - {press: lever_1_reverse, expect: signal_1_proceed}
  - {press: lever_6_reverse, expect: [NOT lever_6, "refusal = 'Lever 6 is locked by the route of signal 1.'"]}
  - {press: lever_7_normal, expect: lever_7 AND refused_lever = 7}
  - {press: lever_9_normal, expect: lever_9 AND refused_lever = 9}
  - {press: lever_10_normal, expect: lever_10 AND refused_lever = 10}
  - {press: lever_12_reverse, expect: NOT lever_12 AND refused_lever = 12}
  - {press: lever_8_reverse, expect: lever_8 AND refused_lever = 0}
