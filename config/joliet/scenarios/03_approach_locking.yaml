format: 1
description: A signal put back in front of a train keeps its route for two minutes. With no train it keeps nothing.
covers: 3
trains:
  freight: {track: southward, direction: south}
steps:
  - {description: Prove the bridge., boat: 1s, expect: nsr AND rsr AND bridge_locked, within: 2min}
  - {press: lever_9_reverse, expect: lever_9}
  - {press: [lever_7_reverse, lever_10_reverse]}
  - {after: 4s, press: lever_1_reverse, expect: signal_1_proceed}
  - {press: lever_1_normal, expect: NOT signal_1.in_use}
  - {press: lever_1_reverse, send: freight, expect: signal_1_proceed}
  - {after: 10s, press: lever_1_normal, expect: NOT signal_1_proceed AND NOT lever_1}
  - {fault: {loss_of_shunt: north_approach_tr}, expect: signal_1.in_use, for: 5s}
  - {after: 114s, press: lever_7_normal, expect: lever_7}
  - {after: 2s, press: lever_7_normal, expect: switch_7_to_normal}
  - {stands: {freight: [-1200ft, -1100ft]}, drive: {freight: [{vanish: true}]}}
