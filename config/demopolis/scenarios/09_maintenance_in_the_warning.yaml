format: 1
description: The maintenance button silences the sirens, and the lights turn red. A doubted device stops the descent.
covers: 9
steps:
  - {press: crew_lower_north, expect: siren, for: 2s}
  - {press: mw_lower_south, expect: nav_red, within: 1.5s}
  - {when: span_lower, set: {bridge_ok: false}, expect: NOT span_lower, for: 1s}
