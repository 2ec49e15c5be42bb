format: 1
description: Once the bridge's device has been doubted, in the warning or in the descent, the span needs a whole new warning.
covers: 2
each: {after: [100s, 355s]}
steps:
  - {press: crew_lower_north, for: 1s}
  - {skip: <after>}
  - {after: 10s, set: {bridge_ok: false}, for: 1s}
  - {set: {bridge_ok: true}, expect: NOT span_lower, for: 5s}
  - {when: span_up AND siren, skip: 340s, expect: NOT span_lower, for: 350s}
