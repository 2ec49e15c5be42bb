format: 1
description: The button raises the gates for a standing train. The lever cancels the mask, and the gates rise behind the train.
covers: [4, 3]
trains:
  local:
    track: wb
    direction: west
    speed: 30mph
    length: 200ft
    moves:
      - {stop: 15000ft, wait: 60s, speed: 20mph}
      - {stop: 14300ft}
steps:
  - {stands: {local: [14990ft, 15010ft]}, press: bwy_virginia_eb_raise, expect: NOT virginia_xr, for: 2s}
  - {expect: refusal = 'No train is approaching on that track'}
  - {press: bwy_virginia_wb_raise, expect: virginia_xr AND NOT twentyfirst_xr AND refusal = '', for: 20s}
  - {set: {bwy_virginia_lower: true}, expect: NOT virginia_xr}
  - {after: 2s, set: {bwy_virginia_lower: false}, expect: NOT virginia_xr, for: 10s}
  - {set: {bwy_virginia_lower: true}}
  - {clears: {local: 14705ft}, expect: NOT virginia_xr, for: 10s}
  - {set: {bwy_virginia_lower: false}, expect: virginia_xr}
