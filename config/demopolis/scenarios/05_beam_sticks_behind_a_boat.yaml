format: 1
description: The cell sticks at clear while a boat is breaking the beam. The span does not start down again.
covers: 5
steps:
  - {press: crew_lower_north}
  - {when: span_lower, after: 40s, boat: 2min}
  - {after: 2s, fault: {stuck_true: beam_clear}, expect: NOT span_lower, for: 5min}
