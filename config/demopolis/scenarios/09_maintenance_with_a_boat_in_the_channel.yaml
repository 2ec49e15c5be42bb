format: 1
description: With the beam broken, the maintenance button does not stop a rising span. The beam stays on until it is up.
covers: [5, 9]
start: {span: seated}
steps:
  - {when: span_raise, after: 5s, fault: {stuck_false: beam_clear}}
  - {press: [mw_lower_north, crew_lower_north], expect: span_raise AND NOT siren, for: 5s}
