format: 1
description: A home signal that is wrongly read as at stop does stop the train that its crossings ignore.
covers: [9]
trains:
  train: {track: eb, direction: east, from: 100ft}
steps:
  - {expect: tolleston_eb_home_permit AND tolleston_wb_home_permit}
  - {fault: {stuck_true: tolleston_eb_home_at_stop}}
  - {after: 1s, send: train}
  - {stands: {train: [3200ft, 3300ft]}, expect: ninth_xr AND tolleston_wb_home_permit, for: 10s}
  - {drive: {train: [{speed: 0mph}]}}
