format: 1
description: An occupied island warns at once, and until it has been clear for more than 5 s.
covers: [9, C4, C5]
steps:
  - {fault: {failed_circuit: t1_island_tr}, expect: [NOT elm_xr, NOT elm_no_preempt, elm_gates_are_down], for: 20s}
  - {expect: elm_xr, not_before: 5s, within: 6s}
