format: 1
description: A train is not given up while the bridge circuit is occupied. The two minutes start once it is clear.
covers: 7
start: {span: seated}
steps:
  - {press: crew_lower_north, for: 1s}
  - {skip: 354s}
  - {fault: {failed_circuit: bridge_tr}, for: 10s}
  - {expect: span_raise, not_before: 125.4s, within: 125.6s}
