format: 1
description: A train that calls during maintenance is not given up while the span waits to rise.
covers: [7, 9]
start: {span: seated}
steps:
  - {press: [mw_lower_north, crew_lower_north], for: 1s}
  - {skip: 2min}
  - {after: 1s, fault: {failed_circuit: bridge_tr}, press: mw_raise_north, for: 7min}
  - {expect: span_raise AND siren AND NOT home_north_green, within: 5.6s}
