format: 1
description: >-
  The two minutes run only for a train that was seen to come into DA from D and is still there, and the lower button
  ends them for good, even with the train's tail in D.
covers: [9, 10, C9]
each:
  - {before: "description: Nothing.", after: "press: platform_lower"}
  - {before: "fault: {loss_of_shunt: t1_231d_tr}", after: "description: Nothing."}
  - {before: "description: Nothing.", after: "restart: warm"}
trains:
  local: {track: t1, direction: west, speed: 16mph, length: 400ft, from: 1700ft, moves: [{stop: 900ft}]}
steps:
  - {<before>}
  - {stands: {local: [890ft, 910ft]}, <after>}
  - {after: 1s, skip: 130s}
  - {expect: NOT hale_xr AND NOT wheaton_xr, for: 1s}
