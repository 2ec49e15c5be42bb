format: 1
description: The Wabash watchman works Taft by hand during switching, but not with the train on the road, nor for the next train.
covers: [11, 5]
steps:
  - {set: {taft_wabash_clear: false, taft_wabash_off_road: true}, expect: NOT taft_xr, for: 10s}
  - {press: local_taft_wabash_manual, expect: taft_xr}
  - {after: 2s, set: {local_taft_lower: true}, expect: NOT taft_xr}
  - {after: 2s, set: {local_taft_lower: false}, expect: taft_xr}
  - {after: 2s, set: {taft_wabash_off_road: false}, expect: NOT taft_xr}
  - {after: 2s, set: {taft_wabash_clear: true}, expect: taft_xr, within: 8s}
  - {after: 2s, set: {taft_wabash_clear: false, taft_wabash_off_road: true}, expect: NOT taft_xr, for: 10s}
