format: 1
description: A cut-out is alarmed after 15 min. It ends at the train's next joint, although nobody uses the lever.
covers: [C11, 4]
trains:
  local:
    track: wb
    direction: west
    speed: 30mph
    length: 200ft
    moves:
      - {stop: 17000ft, wait: 16min}
      - {stop: 14600ft}
steps:
  - {stands: {local: [16990ft, 17010ft]}, after: 5s, press: bwy_virginia_wb_raise, expect: virginia_xr}
  - {expect: virginia_cut_out_alarm AND virginia_xr, not_before: 14min59s, within: 15min1s}
  - {reaches: {local: 16880ft}, expect: NOT (virginia_xr OR virginia_cut_out_alarm)}
passages:
  - {crossing: virginia, warning: {min: 32s}}
