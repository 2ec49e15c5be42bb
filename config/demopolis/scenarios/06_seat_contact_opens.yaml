format: 1
description: A span that has landed is not lifted because its seat contact opens, even with the beam broken.
covers: [6, 9]
start: {span: seated}
steps:
  - {press: mw_lower_north, for: 1s}
  - {skip: 2min}
  - {fault: {stuck_false: [span_seated, beam_clear]}}
  - {expect: NOT span_raise, for: 10s}
  - description: After a power failure it may be anywhere, so the broken beam does lift it.
    fault: {power_failure: span}
    for: 1s
  - {expect: span_raise, within: 1s}
