format: 1
description: Only the panel in control works Seventeenth avenue's five crossings.
covers: [6]
each:
  - {transfer: "false", active: ave17, idle: bwy}
  - {transfer: "true", active: bwy, idle: ave17}
trains:
  cut: {track: eb, direction: east, speed: 0mph, from: 9000ft, length: 100ft}
steps:
  - {set: {bwy_transfer: <transfer>, <idle>_seventeenth_lower: true}, expect: seventeenth_xr, for: 5s}
  - {expect: "FIND(refusal, 'has control') > 0"}
  - {set: {<active>_seventeenth_lower: true}, expect: NOT seventeenth_xr}
  - {after: 1s, set: {<active>_seventeenth_lower: false}, expect: seventeenth_xr}
  - {after: 1s, send: cut}
  - {after: 40s, press: <idle>_seventeenth_eb_raise, expect: NOT seventeenth_xr, for: 2s}
  - {press: <active>_seventeenth_eb_raise, expect: seventeenth_xr, within: 5s, for: 5s}
