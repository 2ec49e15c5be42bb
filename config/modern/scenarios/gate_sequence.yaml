format: 1
description: The lights run for 4 s, the entrance gates fall, and then the exit gates. The lamps flash until all are up.
covers: [6, 7, 9, C2, C3, C12]
strict: true
trains:
  a: {track: t1, direction: east}
steps:
  - {when: NOT elm_no_preempt, expect: [elm_supervise, elm_xr, NOT elm_gates_are_down], for: 10s}
  - {when: NOT elm_xr, expect: [NOT elm_north_gate_hold, NOT elm_south_gate_hold], not_before: 3.99s, within: 4.1s}
  - {expect: [elm_north_exit_gate_hold, elm_south_exit_gate_hold, NOT elm_gates_are_down], for: 9.9s}
  - {expect: [elm_gates_are_down, NOT elm_north_exit_gate_hold, NOT elm_south_exit_gate_hold], within: 200ms}
  - {when: elm_lamp_a AND NOT PREV(elm_lamp_a), expect: elm_lamp_b, not_before: 460ms, within: 850ms}
  - {when: elm_xr, expect: elm_lamp_a XOR elm_lamp_b, for: 7.9s}
  - {expect: [NOT elm_lamp_a, NOT elm_lamp_b, NOT elm_bell, elm_no_preempt], within: 200ms}
  - {expect: [NOT elm_gate_alarm, NOT elm_loop_alarm, NOT elm_lamp_alarm, NOT elm_signal_alarm], for: 20s}
