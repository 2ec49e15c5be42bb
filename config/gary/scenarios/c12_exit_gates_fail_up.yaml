format: 1
description: While the rack or the controller is lost, and afterwards, the entrance gates fall and the exit gates stay up.
covers: [C12, 8, 11]
each:
  - {trouble: ["restart: cold", "fault: {outage: rack}"]}
steps:
  - {at: 5s, <trouble>, for: 20s}
  - {after: 100ms, expect: rack_ok AND fifth_gate_down AND broadway_gate_down}
  - {expect: fifth_exit_gate_up AND broadway_exit_gate_up, for: 20s}
  - {expect: fifth_gate_up AND broadway_gate_up}
