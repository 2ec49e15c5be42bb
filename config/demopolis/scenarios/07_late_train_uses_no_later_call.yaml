format: 1
description: A train that crosses after it was given up is not taken off the count, so the next call is served.
covers: [7, 12]
start: {span: seated}
steps:
  - {press: crew_lower_north, for: 1s}
  - {skip: 355s, expect: NOT home_north_green, within: 360s}
  - {after: 10s, fault: {failed_circuit: bridge_tr}, for: 30s}
  - {expect: span_raise, within: 6s}
  - {press: crew_lower_north, expect: siren}
