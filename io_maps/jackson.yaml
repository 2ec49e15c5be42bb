format: 1
devices:
  # Goes stale in less than the 0.3 s for which a cam is closed, so a lost link cannot hide one.
  rack: {protocol: modbus-tcp, host: 127.0.0.1, port: 15020, unit: 1, timeout: 100ms, stale_after: 250ms}

inputs:
  eb_west_tr: {device: rack, discrete_input: 0, description: Eastward main west approach clear}
  eb_island_tr: {device: rack, discrete_input: 1, description: Eastward main island clear}
  eb_east_tr: {device: rack, discrete_input: 2, description: Eastward main east approach clear}
  wb_west_tr: {device: rack, discrete_input: 3, description: Westward main west approach clear}
  wb_island_tr: {device: rack, discrete_input: 4, description: Westward main island clear}
  wb_east_tr: {device: rack, discrete_input: 5, description: Westward main east approach clear}
  north_cam_down: {device: rack, discrete_input: 6, description: North shaft at down}
  north_cam_warn: {device: rack, discrete_input: 7, description: North shaft at the warning height}
  north_cam_up: {device: rack, discrete_input: 8, description: North shaft at the top}
  north_lid_down: {device: rack, discrete_input: 9, description: North barrier flush with the road}
  south_cam_down: {device: rack, discrete_input: 10, description: South shaft at down}
  south_cam_warn: {device: rack, discrete_input: 11, description: South shaft at the warning height}
  south_cam_up: {device: rack, discrete_input: 12, description: South shaft at the top}
  south_lid_down: {device: rack, discrete_input: 13, description: South barrier flush with the road}

outputs:
  us127_xr: {device: rack, coil: 0, description: Master crossing relay (TRUE for no warning)}
  us127_lamp_a: {device: rack, coil: 1, safe: true, description: First flashing lamp}
  us127_lamp_b: {device: rack, coil: 2, safe: true, description: Second flashing lamp}
  north_motor: {device: rack, coil: 3, description: North barrier motor}
  north_red: {device: rack, coil: 4, safe: true, description: North traffic light red}
  north_green: {device: rack, coil: 5, description: North traffic light green}
  north_face_a: {device: rack, coil: 6, safe: true, description: North barrier first face lamp}
  north_face_b: {device: rack, coil: 7, safe: true, description: North barrier second face lamp}
  north_alarm: {device: rack, coil: 8, safe: true, alarm: true, priority: high, description: North barrier needs the maintainer}
  south_motor: {device: rack, coil: 9, description: South barrier motor}
  south_red: {device: rack, coil: 10, safe: true, description: South traffic light red}
  south_green: {device: rack, coil: 11, description: South traffic light green}
  south_face_a: {device: rack, coil: 12, safe: true, description: South barrier first face lamp}
  south_face_b: {device: rack, coil: 13, safe: true, description: South barrier second face lamp}
  south_alarm: {device: rack, coil: 14, safe: true, alarm: true, priority: high, description: South barrier needs the maintainer}
  approach_alarm: {device: rack, coil: 15, alarm: true, priority: high, description: An approach circuit has missed a train}

commands:
  barrier_reset: {momentary: true, description: Let a stalled barrier motor try again}

serve:
  us127_xr: {discrete_input: 0}
  north_lid_down: {discrete_input: 1}
  south_lid_down: {discrete_input: 2}
  north_alarm: {discrete_input: 3}
  south_alarm: {discrete_input: 4}
