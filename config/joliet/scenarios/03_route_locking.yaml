format: 1
description: A train holds the switches ahead of it and under it, through a loss of shunt, until it has left the route.
covers: 3
trains:
  engine: {track: southward, direction: south, length: 60ft}
steps:
  - {description: Prove the bridge., boat: 1s, expect: nsr AND rsr AND bridge_locked, within: 2min}
  - {press: lever_9_reverse, expect: lever_9}
  - {press: [lever_7_reverse, lever_10_reverse]}
  - {after: 4s, press: lever_1_reverse, send: engine}
  - {reaches: {engine: -50ft}, press: lever_1_normal, expect: NOT lever_1}
  - {fault: {loss_of_shunt: bridge_tr}}
  - {after: 4.9s, press: lever_10_normal, mend: all, expect: lever_10}
  - {reaches: {engine: 600ft}, press: lever_12_reverse, expect: NOT lever_12}
  - {clears: {engine: 1100ft}, after: 5s, press: lever_10_normal, expect: lever_10}
  - {after: 1s, press: lever_10_normal, expect: switch_10_to_normal}
