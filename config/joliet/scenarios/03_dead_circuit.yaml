format: 1
description: An engine that one circuit of the route fails to detect holds it until the towerman resets it.
covers: 3
each:
  - {dead: bridge_tr, place: 150ft}
  - {dead: south_os_tr, place: 550ft}
trains:
  engine: {track: southward, direction: south, length: 60ft, speed: 10mph, moves: [{stop: <place>}]}
steps:
  - {description: Prove the bridge., boat: 1s, expect: nsr AND rsr AND bridge_locked, within: 2min}
  - {press: lever_9_reverse, expect: lever_9}
  - {press: [lever_7_reverse, lever_10_reverse]}
  - {after: 4s, press: lever_1_reverse, send: engine, fault: {stuck_true: <dead>}}
  - {when: NOT north_os_tr, press: lever_1_normal}
  - {stands: {engine: [100ft, 560ft]}, press: lever_10_normal, expect: lever_10 AND main.circuits_clear}
  - {expect: train_vanished AND signal_1.in_use, for: 10min}
  - {drive: {engine: [{vanish: true}]}, press: route_reset}
  - {expect: NOT signal_1.in_use, not_before: 119s, within: 121s}
