format: 1
description: >-
  Taft's manual control is refused with no Wabash train, with one that may be on the road, and for 90 s after the rack
  was doubted. It is never taken without a press.
covers: [11, 7, C9, C10]
steps:
  - {fault: {outage: tower}}
  - {after: 91s, press: local_taft_wabash_manual, expect: refusal = 'The Wabash has no train at Taft'}
  - {after: 1s, set: {taft_wabash_clear: false}, press: local_taft_wabash_manual}
  - {expect: refusal = 'The Wabash train is not proved clear of the crossing'}
  - {set: {taft_wabash_off_road: true}, expect: NOT taft_xr, for: 91s}
  - {press: local_taft_wabash_manual, expect: [taft_xr, refusal = '']}
  - {after: 1s, set: {rack_ok: false}, expect: NOT main.taft_manual.q, for: 1s}
  - {set: {rack_ok: true}}
  - {after: 7s, press: local_taft_wabash_manual, expect: refusal = 'The Wabash train is not proved clear of the crossing'}
  - {press: taft_wabash_off_road, for: 1s}
  - {after: 1s, set: {taft_wabash_off_road: true}}
  - {after: 7s, press: local_taft_wabash_manual, expect: refusal = 'The train has not been seen to stop'}
