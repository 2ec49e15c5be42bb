format: 1
description: >-
  No lever moves until every case has been read for 5.5 s. A switch lever then stands as its points do, and points that
  are open, or read both ways, move to normal.
each:
  - {normal: false, reverse: true, lever: true, moves: false}
  - {normal: false, reverse: false, lever: false, moves: true}
  - {normal: true, reverse: true, lever: false, moves: true}
steps:
  - {fault: {outage: north_case, jam: switch_11}}
  - {fault: {stuck_<normal>: switch_11_is_normal}}
  - {fault: {stuck_<reverse>: switch_11_is_reverse}}
  - {after: 1s, restart: cold}
  - {after: 6s, press: lever_12_reverse, expect: NOT lever_12 AND why = STARTING_UP AND NOT switch_11_to_normal}
  - {press: lever_14_reverse, expect: NOT lever_14 AND why = STARTING_UP AND lever_11 = <lever>}
  - {mend: {outage: north_case}, expect: NOT switch_11_to_normal, for: 5.4s}
  - {after: 0.3s, expect: switch_11_to_normal = <moves>}
  - {expect: signal_14.timing = <lever> AND NOT signal_1.in_use AND NOT signal_2.in_use AND NOT lever_9}
  - {after: 30s, expect: NOT signal_14.in_use}
