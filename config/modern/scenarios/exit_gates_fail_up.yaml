format: 1
description: When the rack is lost, the entrance gates stay down and the exit gates rise.
covers: [7, C12]
strict: true
trains:
  a: {track: t1, direction: west}
steps:
  - {when: NOT elm_north_exit_gate_hold, after: 3s, fault: {outage: rack}}
  - {expect: [elm_north_exit_gate_hold, elm_south_exit_gate_hold, NOT elm_north_gate_hold], within: 600ms, for: 10s}
  - {mend: all}
