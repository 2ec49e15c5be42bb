format: 1
description: A restart in front of a train throws no switch, and keeps the route for the whole time release.
trains:
  freight: {track: southward, direction: south}
steps:
  - {description: Prove the bridge., boat: 1s, expect: nsr AND rsr AND bridge_locked, within: 2min}
  - {press: lever_9_reverse, expect: lever_9}
  - {press: [lever_7_reverse, lever_10_reverse]}
  - {after: 4s, press: lever_1_reverse, send: freight, expect: signal_1_proceed}
  - {after: 10s, restart: cold}
  - {expect: lever_7 AND lever_9 AND lever_10 AND NOT lever_1 AND NOT uv AND switch_7_is_reverse, for: 2min}
  - {press: lever_7_normal, expect: lever_7}
  - {after: 6s, press: lever_7_normal, expect: NOT lever_7}
  - {stands: {freight: [-1200ft, -1100ft]}, drive: {freight: [{vanish: true}]}}
