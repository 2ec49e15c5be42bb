format: 1
description: The lever starts the warning. Putting it up ends the warning only if the track is clear.
covers: [3]
trains:
  train: {track: eb, direction: east, speed: 0mph, from: 5400ft, length: 100ft}
steps:
  - {set: {tolleston_grant_lower: true}, expect: NOT grant_xr AND tenth_xr, for: 20s}
  - {set: {tolleston_grant_lower: false}, expect: grant_xr}
  - {after: 10s, set: {tolleston_grant_lower: true}, send: train}
  - {after: 10s, set: {tolleston_grant_lower: false}, expect: NOT grant_xr, for: 10s}
