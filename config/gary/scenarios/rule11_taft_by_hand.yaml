format: 1
description: The Wabash watchman works Taft by hand for a train that has stopped, until it reaches the road or has gone.
covers: [11, 5, C10, C11]
steps:
  - {set: {taft_wabash_clear: false, taft_wabash_off_road: true}, expect: NOT taft_xr, for: 89s}
  - {press: local_taft_wabash_manual, expect: NOT taft_xr AND refusal = 'The train has not been seen to stop', for: 2s}
  - {press: local_taft_wabash_manual, expect: taft_xr}
  - {after: 2s, set: {local_taft_lower: true}, expect: NOT taft_xr}
  - {after: 2s, set: {local_taft_lower: false}, expect: taft_xr}
  - {expect: taft_manual_alarm, not_before: 14min55s, within: 15min}
  - {set: {taft_wabash_off_road: false}, expect: NOT (taft_xr OR taft_manual_alarm), for: 2s}
  - {set: {taft_wabash_off_road: true}, expect: NOT taft_xr, for: 10s}
  - {press: local_taft_wabash_manual, expect: taft_xr}
  - description: The train backs away, and the contact sticks. The next train cannot be worked by hand.
    set: {taft_wabash_clear: true}
    expect: taft_xr
    for: 10s
  - {set: {taft_wabash_clear: false}, expect: NOT taft_xr, for: 100s}
  - {press: local_taft_wabash_manual, expect: NOT taft_xr AND refusal <> ''}
