format: 1
description: False occupancies in the order of a train do not shorten the time release.
covers: 3
trains:
  freight: {track: southward, direction: south}
steps:
  - {description: Prove the bridge., boat: 1s, expect: nsr AND rsr AND bridge_locked, within: 2min}
  - {press: lever_9_reverse, expect: lever_9}
  - {press: [lever_7_reverse, lever_10_reverse]}
  - {after: 4s, press: lever_1_reverse, send: freight}
  - {after: 10s, press: lever_1_normal}
  - {fault: {failed_circuit: [north_os_tr, bridge_tr]}, for: 5s}
  - {fault: {failed_circuit: south_os_tr}, for: 5s}
  - {expect: NOT signal_1.in_use, not_before: 109s, within: 111s}
  - {drive: {freight: [{vanish: true}]}}
