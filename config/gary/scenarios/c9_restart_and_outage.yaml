format: 1
description: A restart or an outage forgets the watchman's mask and the stick behind the train.
covers: [C9]
each:
  - {trouble: "restart: warm"}
  - {trouble: "fault: {outage: rack}"}
trains:
  local:
    track: wb
    direction: west
    speed: 30mph
    length: 100ft
    from: 15400ft
    moves: [{stop: 14300ft}]
steps:
  - {stands: {local: [14290ft, 14310ft]}, press: bwy_twentyfirst_wb_raise, expect: twentyfirst_xr AND virginia_xr, within: 5s}
  - <trouble>
  - {after: 2s, mend: all}
  - {expect: NOT twentyfirst_xr AND NOT virginia_xr, for: 30s}
