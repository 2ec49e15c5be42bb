format: 1
description: The button holds Broadway's north gate back while it is pressed, for 10 s at most, and never with a train on the road.
covers: [8, 5]
steps:
  - {set: {bwy_broadway_lower: true}}
  - {expect: NOT (broadway_exit_gate_hold OR broadway_gate_hold), not_before: 4.9s, within: 5.1s}
  - {set: {bwy_broadway_lower: false}}
  - {after: 10s, set: {bwy_broadway_lower: true}}
  - {after: 4s, press: bwy_retard, expect: broadway_exit_gate_hold, for: 4s}
  - {expect: NOT (broadway_exit_gate_hold OR broadway_gate_hold), within: 100ms}
  - {set: {bwy_broadway_lower: false}}
  - {after: 10s, set: {bwy_broadway_lower: true}}
  - {after: 4s, set: {bwy_retard: true}, expect: NOT broadway_exit_gate_hold, not_before: 9.9s, within: 10.1s, for: 15s}
  - {set: {bwy_broadway_lower: false, bwy_retard: false}}
  - {after: 15s, fault: {failed_circuit: eb_broadway_island_tr}, set: {bwy_retard: true}}
  - {expect: NOT broadway_exit_gate_hold, within: 5.1s}
