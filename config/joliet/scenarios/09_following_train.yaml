format: 1
description: Behind a train, signal 16 improves from red over yellow to yellow over red, and then to green.
covers: 9
trains:
  freight: {track: northward_south, direction: north}
steps:
  - {description: Prove the bridge., boat: 1s, expect: nsr AND rsr AND bridge_locked, within: 2min}
  - {press: lever_9_reverse, expect: lever_9}
  - {press: [lever_6_reverse, lever_8_reverse, lever_10_reverse, lever_12_reverse, trap_reset]}
  - {after: 4s, press: lever_16_reverse, send: freight, expect: signal_16_top_green}
  - {when: NOT bridge_tr, press: lever_16_normal}
  - {when: NOT signal_16.in_use, press: lever_16_reverse, expect: signal_16_top_red AND signal_16_lower_yellow}
  - {clears: {freight: -2900ft}, expect: signal_16_top_yellow AND signal_16_lower_red, not_before: 5s, within: 6s}
  - {expect: signal_16_top_green, not_before: 110s, within: 2min}
