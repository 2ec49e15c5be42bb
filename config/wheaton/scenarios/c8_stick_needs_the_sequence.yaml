format: 1
description: An island and the circuit beyond it, occupied with no train from the other side, set no stick.
covers: [C8]
steps:
  - {fault: {failed_circuit: t2_college_island_tr}}
  - {after: 2s, fault: {failed_circuit: t2_e7_tr}}
  - {after: 2s, mend: {failed_circuit: t2_college_island_tr}, expect: NOT college_xr, for: 30s}
