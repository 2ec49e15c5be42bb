format: 1
description: The exit gates wait for a vehicle, and rise again for another.
covers: [7]
strict: true
trains:
  a: {track: t1, direction: east}
steps:
  - {when: NOT elm_north_gate_hold, vehicle: 13s}
  - {expect: [elm_north_exit_gate_hold, elm_south_exit_gate_hold], for: 13s}
  - {expect: [NOT elm_north_exit_gate_hold, NOT elm_south_exit_gate_hold], within: 1.2s}
  - {after: 3s, vehicle: 2s, expect: [elm_north_exit_gate_hold, elm_south_exit_gate_hold], within: 20ms}
