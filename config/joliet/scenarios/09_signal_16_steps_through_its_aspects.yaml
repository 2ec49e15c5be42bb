format: 1
description: >-
  Signal 16 restricts while the main is occupied short of the deck, and shows yellow for 2 min after a train at its
  north end. The lever's lamp flashes at each change. Another case's outage is no train.
covers: [7, 9]
each:
  - {signal: 16, route: "lever_6_reverse, lever_8_reverse, lever_10_reverse, lever_12_reverse"}
trains:
  freight: {track: northward_south, direction: north, from: 1500ft}
steps:
  - {fault: {outage: north_case}, for: 2s}
  - {after: 6s, press: trap_reset, expect: NOT trap_lamp AND NOT train_just_beyond}
  - {fault: {outage: south_case}, expect: NOT trap_lamp, for: 2s}
  - {after: 6s}
  - {description: Prove the bridge., boat: 1s, expect: nsr AND rsr AND bridge_locked, within: 2min}
  - {press: lever_9_reverse, expect: lever_9}
  - {press: [<route>]}
  - {after: 4s, press: lever_<signal>_reverse, expect: signal_<signal>_proceed}
  - {expect: NOT (lever_1_lamp OR lever_2_lamp OR lever_14_lamp OR lever_15_lamp), for: 4s}
  - {expect: signal_16_top_green AND lever_16_lamp}
  - {fault: {failed_circuit: north_exit_tr}, expect: signal_16_lower_yellow}
  - {expect: NOT lever_16_lamp, within: 0.5s}
  - {mend: all, send: freight}
  - {reaches: {freight: -2600ft}, expect: main.over_deck.inside}
  - {clears: {freight: -2900ft}, press: lever_16_normal}
  - {after: 10s, press: lever_16_reverse, expect: signal_16_top_yellow}
  - {after: 4s, fault: {failed_circuit: north_exit_tr}, expect: signal_16_lower_yellow AND lever_16_lamp}
  - {expect: NOT lever_16_lamp, within: 0.5s}
  - {mend: all, expect: signal_16_top_green, not_before: 105s, within: 106s}
