format: 1
description: The button holds Broadway's north gate back while it is pressed, for 10 s in all, and never with a train on the road.
covers: [8, 5]
steps:
  - {set: {bwy_broadway_lower: true}}
  - {after: 4s, press: bwy_retard, expect: broadway_exit_gate_hold, for: 4s}
  - {expect: NOT (broadway_exit_gate_hold OR broadway_gate_hold), within: 100ms}
  - {after: 1s, set: {bwy_retard: true}, expect: broadway_exit_gate_hold, for: 5.9s}
  - {expect: NOT broadway_exit_gate_hold, within: 200ms, for: 15s}
  - {set: {bwy_broadway_lower: false, bwy_retard: false}}
  - {after: 15s, fault: {failed_circuit: eb_broadway_island_tr}, set: {bwy_retard: true}}
  - {expect: NOT broadway_exit_gate_hold, within: 5.1s}
