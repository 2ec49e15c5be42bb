format: 1
devices:
  # One device, so that elm_no_preempt and elm_supervise change in one request.
  rack: {protocol: modbus-tcp, host: 127.0.0.1, port: 15020, unit: 1, timeout: 200ms, stale_after: 500ms}

inputs:
  # With no reading, an approach counts as a broken rail.
  t1_west_ez: {device: rack, input_register: 0, type: REAL, encoding: float32, safe: 120, description: Track 1 west EZ}
  t1_east_ez: {device: rack, input_register: 2, type: REAL, encoding: float32, safe: 120, description: Track 1 east EZ}
  t2_west_ez: {device: rack, input_register: 4, type: REAL, encoding: float32, safe: 120, description: Track 2 west EZ}
  t2_east_ez: {device: rack, input_register: 6, type: REAL, encoding: float32, safe: 120, description: Track 2 east EZ}
  t1_island_tr: {device: rack, discrete_input: 0, description: Track 1 island clear}
  t2_island_tr: {device: rack, discrete_input: 1, description: Track 2 island clear}
  elm_north_gate_up: {device: rack, discrete_input: 2, description: North entrance gate up}
  elm_north_gate_down: {device: rack, discrete_input: 3, description: North entrance gate down}
  elm_south_gate_up: {device: rack, discrete_input: 4, description: South entrance gate up}
  elm_south_gate_down: {device: rack, discrete_input: 5, description: South entrance gate down}
  elm_north_exit_gate_up: {device: rack, discrete_input: 6, description: North exit gate up}
  elm_north_exit_gate_down: {device: rack, discrete_input: 7, description: North exit gate down}
  elm_south_exit_gate_up: {device: rack, discrete_input: 8, description: South exit gate up}
  elm_south_exit_gate_down: {device: rack, discrete_input: 9, description: South exit gate down}
  elm_vehicle_clear: {device: rack, discrete_input: 10, description: No vehicle between the gates}
  elm_signal_healthy: {device: rack, discrete_input: 11, description: Traffic signal works}
  elm_lamps_ok: {device: rack, discrete_input: 12, description: No lamp is out}

outputs:
  elm_xr: {device: rack, coil: 0, description: Crossing relay (TRUE for no warning)}
  elm_lamp_a: {device: rack, coil: 1, safe: true, description: First flashing lamp}
  elm_lamp_b: {device: rack, coil: 2, safe: true, description: Second flashing lamp}
  elm_bell: {device: rack, coil: 3, safe: true, description: Bell}
  elm_north_gate_hold: {device: rack, coil: 4, description: North entrance gate held up}
  elm_south_gate_hold: {device: rack, coil: 5, description: South entrance gate held up}
  elm_north_exit_gate_hold: {device: rack, coil: 6, safe: true, description: North exit gate held up}
  elm_south_exit_gate_hold: {device: rack, coil: 7, safe: true, description: South exit gate held up}
  elm_no_preempt: {device: rack, coil: 8, description: Traffic signal not called}
  elm_supervise: {device: rack, coil: 9, safe: true, description: The opposite of elm_no_preempt}
  elm_gates_are_down: {device: rack, coil: 10, description: Traffic signal may end its track-clearing green}
  t1_alarm: {device: rack, coil: 11, safe: true, alarm: true, description: An approach of track 1 is in doubt}
  t2_alarm: {device: rack, coil: 12, safe: true, alarm: true, description: An approach of track 2 is in doubt}
  elm_gate_alarm: {device: rack, coil: 13, safe: true, alarm: true, priority: high, description: A gate is out of position}
  elm_lamp_alarm: {device: rack, coil: 14, safe: true, alarm: true, description: A lamp is out}
  elm_loop_alarm: {device: rack, coil: 15, safe: true, alarm: true, priority: low, description: The loops are blocked}
  elm_signal_alarm: {device: rack, coil: 16, safe: true, alarm: true, priority: high, description: The traffic signal has failed}

serve:
  elm_xr: {discrete_input: 0}
  elm_no_preempt: {discrete_input: 1}
  elm_gates_are_down: {discrete_input: 2}
