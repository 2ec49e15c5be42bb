format: 1
devices:
  # Keep stale_after under 500ms: a frozen reading can lengthen a 5 s loss of shunt, and the logic waits 5.5 s.
  bridge: {protocol: modbus-tcp, host: 127.0.0.1, port: 15020, unit: 1, timeout: 200ms, stale_after: 450ms}
  north_pair: {protocol: modbus-tcp, host: 127.0.0.1, port: 15021, unit: 1, timeout: 200ms, stale_after: 450ms}
  south_pair: {protocol: modbus-tcp, host: 127.0.0.1, port: 15022, unit: 1, timeout: 200ms, stale_after: 450ms}
inputs:
  # Keep each pair on one device: circuits that drop in the same scan are known not to be a train.
  north_outer_tr: {device: north_pair, discrete_input: 0, description: North outer circuit clear}
  north_inner_tr: {device: north_pair, discrete_input: 1, description: North inner circuit clear}
  south_outer_tr: {device: south_pair, discrete_input: 0, description: South outer circuit clear}
  south_inner_tr: {device: south_pair, discrete_input: 1, description: South inner circuit clear}
  bridge_tr: {device: bridge, discrete_input: 0, description: Clear between the home signals}
  span_up: {device: bridge, discrete_input: 1, description: Span fully up}
  span_seated: {device: bridge, discrete_input: 2, description: Span seated and locked}
  beam_clear: {device: bridge, discrete_input: 3, description: The boat detector sees its beam}
  ac_power_on: {device: bridge, discrete_input: 4, description: A.C. supply present}
  water_high: {device: bridge, discrete_input: 5, description: The river is too near the detector}
  water_low: {device: bridge, discrete_input: 6, description: The river is too far below the detector}
  crew_lower_north: {device: bridge, discrete_input: 7, description: "Trainman's button, north signal"}
  crew_lower_south: {device: bridge, discrete_input: 8, description: "Trainman's button, south signal"}
  mw_lower_north: {device: bridge, discrete_input: 9, description: "Maintenance lower button, north signal"}
  mw_lower_south: {device: bridge, discrete_input: 10, description: "Maintenance lower button, south signal"}
  mw_raise_north: {device: bridge, discrete_input: 11, description: "Maintenance raise button, north signal"}
  mw_raise_south: {device: bridge, discrete_input: 12, description: "Maintenance raise button, south signal"}
outputs:
  span_lower: {device: bridge, coil: 0, description: Drive the span down}
  span_raise: {device: bridge, coil: 1, description: Drive the span up}
  siren: {device: bridge, coil: 2, description: River sirens}
  beam_on: {device: bridge, coil: 3, description: Boat detector lamp}
  beam_broken_lamp: {device: bridge, coil: 4, description: Beam broken indicator}
  nav_green: {device: bridge, coil: 5, description: Green navigation lights}
  nav_yellow: {device: bridge, coil: 6, description: "Yellow navigation lights, flashing"}
  nav_red: {device: bridge, coil: 7, safe: true, description: "Red navigation lights, flashing"}
  os_tone: {device: bridge, coil: 8, description: Power-off tone on the dispatcher's line}
  detector_up: {device: bridge, coil: 9, description: Raise the boat detector}
  detector_down: {device: bridge, coil: 10, description: Lower the boat detector}
  home_north_green: {device: bridge, coil: 11, description: "North home signal, for southward trains"}
  home_south_green: {device: bridge, coil: 12, description: "South home signal, for northward trains"}
  beam_alarm: {device: bridge, coil: 13, alarm: true, priority: high, description: The boat detector reads clear with its lamp off}
serve:
  span_up: {discrete_input: 0}
  span_seated: {discrete_input: 1}
  bridge_tr: {discrete_input: 2}
  home_north_green: {discrete_input: 3}
  home_south_green: {discrete_input: 4}
  ac_power_on: {discrete_input: 5}
  maintenance: {discrete_input: 6}
