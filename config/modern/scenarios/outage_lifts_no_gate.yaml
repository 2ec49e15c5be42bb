format: 1
description: Gates that began to fall in a short outage go on down. At the next warning they wait for the lights again.
covers: [6, C2]
steps:
  - {fault: {outage: rack}, for: 1s}
  - {expect: [NOT elm_north_gate_hold, NOT elm_south_gate_hold], within: 50ms, for: 4s}
  - {when: elm_xr, after: 1s, fault: {failed_circuit: t1_island_tr}}
  - {expect: NOT elm_north_gate_hold, not_before: 3.9s, within: 4.1s}
  - {mend: all}
