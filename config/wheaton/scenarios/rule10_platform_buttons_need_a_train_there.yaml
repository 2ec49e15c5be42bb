format: 1
description: The platform's buttons neither give nor cancel a cut-out for a train that stands anywhere else.
covers: [10, C10]
steps:
  - {fault: {failed_circuit: t1_231dd_tr}}
  - {after: 1s, skip: 1min}
  - {press: platform_raise, expect: NOT wheaton_xr, for: 1s}
  - {press: wheaton_t1_crew_raise, expect: wheaton_xr, for: 1s}
  - {press: platform_lower, expect: wheaton_xr, for: 1s}
