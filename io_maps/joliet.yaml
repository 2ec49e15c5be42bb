format: 1
devices:
  # Keep stale_after under 500ms: a frozen reading can lengthen a 5 s loss of shunt, and the logic waits 5.5 s.
  north_case: {protocol: modbus-tcp, host: 127.0.0.1, port: 15020, unit: 1, timeout: 200ms, stale_after: 450ms}
  bridge: {protocol: modbus-tcp, host: 127.0.0.1, port: 15021, unit: 1, timeout: 200ms, stale_after: 450ms}
  south_case: {protocol: modbus-tcp, host: 127.0.0.1, port: 15022, unit: 1, timeout: 200ms, stale_after: 450ms}
  tower: {protocol: modbus-tcp, host: 127.0.0.1, port: 15023, unit: 1, timeout: 200ms, stale_after: 450ms}
inputs:
  north_approach_tr: {device: north_case, discrete_input: 0, description: Approach to signal 1 clear}
  north_os_tr: {device: north_case, discrete_input: 1, description: "Clear over 6, 7 and 8"}
  deck_north_tr: {device: north_case, discrete_input: 2, description: Clear at the north end of the steel deck}
  deck_south_tr: {device: north_case, discrete_input: 3, description: Clear at the south end of the steel deck}
  north_exit_tr: {device: north_case, discrete_input: 10, description: Clear from signal 2 to the steel deck}
  bridge_tr: {device: bridge, discrete_input: 0, description: Clear over the bridge}
  south_os_tr: {device: south_case, discrete_input: 0, description: "Clear over 10, 11 and 12"}
  south_approach_tr: {device: south_case, discrete_input: 1, description: Approach to signal 16 clear}
  rail_end_1_seated: {device: bridge, discrete_input: 1, description: Rail end 1 seated}
  rail_end_1_lifted: {device: bridge, discrete_input: 2, description: Rail end 1 lifted}
  rail_end_2_seated: {device: bridge, discrete_input: 3, description: Rail end 2 seated}
  rail_end_2_lifted: {device: bridge, discrete_input: 4, description: Rail end 2 lifted}
  rail_end_3_seated: {device: bridge, discrete_input: 5, description: Rail end 3 seated}
  rail_end_3_lifted: {device: bridge, discrete_input: 6, description: Rail end 3 lifted}
  rail_end_4_seated: {device: bridge, discrete_input: 7, description: Rail end 4 seated}
  rail_end_4_lifted: {device: bridge, discrete_input: 8, description: Rail end 4 lifted}
  bridge_locked: {device: bridge, discrete_input: 9, description: The bridge controller reads locked}
  span_up_a: {device: bridge, discrete_input: 10, description: Span at full height (contact A)}
  span_up_b: {device: bridge, discrete_input: 11, description: Span at full height (contact B)}
  switch_6_is_normal: {device: north_case, discrete_input: 4, description: Switch 6 detected normal}
  switch_6_is_reverse: {device: north_case, discrete_input: 5, description: Switch 6 detected reversed}
  switch_7_is_normal: {device: north_case, discrete_input: 6, description: Derail 7 detected normal}
  switch_7_is_reverse: {device: north_case, discrete_input: 7, description: Derail 7 detected reversed}
  switch_8_is_normal: {device: north_case, discrete_input: 8, description: Derail 8 detected normal}
  switch_8_is_reverse: {device: north_case, discrete_input: 9, description: Derail 8 detected reversed}
  switch_10_is_normal: {device: south_case, discrete_input: 2, description: Switch 10 detected normal}
  switch_10_is_reverse: {device: south_case, discrete_input: 3, description: Switch 10 detected reversed}
  switch_11_is_normal: {device: south_case, discrete_input: 4, description: Derail 11 detected normal}
  switch_11_is_reverse: {device: south_case, discrete_input: 5, description: Derail 11 detected reversed}
  switch_12_is_normal: {device: south_case, discrete_input: 6, description: Switch 12 detected normal}
  switch_12_is_reverse: {device: south_case, discrete_input: 7, description: Switch 12 detected reversed}
outputs:
  uv: {device: bridge, coil: 0, description: Master relay that frees the bridge}
  switch_6_to_normal: {device: north_case, coil: 0, description: Drive switch 6 normal}
  switch_6_to_reverse: {device: north_case, coil: 1, description: Drive switch 6 reverse}
  switch_7_to_normal: {device: north_case, coil: 2, description: Drive derail 7 normal}
  switch_7_to_reverse: {device: north_case, coil: 3, description: Drive derail 7 reverse}
  switch_8_to_normal: {device: north_case, coil: 4, description: Drive derail 8 normal}
  switch_8_to_reverse: {device: north_case, coil: 5, description: Drive derail 8 reverse}
  switch_10_to_normal: {device: south_case, coil: 0, description: Drive switch 10 normal}
  switch_10_to_reverse: {device: south_case, coil: 1, description: Drive switch 10 reverse}
  switch_11_to_normal: {device: south_case, coil: 2, description: Drive derail 11 normal}
  switch_11_to_reverse: {device: south_case, coil: 3, description: Drive derail 11 reverse}
  switch_12_to_normal: {device: south_case, coil: 4, description: Drive switch 12 normal}
  switch_12_to_reverse: {device: south_case, coil: 5, description: Drive switch 12 reverse}
  signal_1_proceed: {device: north_case, coil: 6, description: Signal 1 shows any aspect but stop}
  signal_1_top_red: {device: north_case, coil: 7, safe: true, description: Signal 1 top red lamp}
  signal_1_top_green: {device: north_case, coil: 8, description: Signal 1 top green lamp}
  signal_1_lower_red: {device: north_case, coil: 9, safe: true, description: Signal 1 lower red lamp}
  signal_1_lower_yellow: {device: north_case, coil: 10, description: Signal 1 lower yellow lamp}
  signal_2_proceed: {device: north_case, coil: 11, description: Signal 2 shows any aspect but stop}
  signal_2_purple: {device: north_case, coil: 12, safe: true, description: Signal 2 purple lamp}
  signal_2_green: {device: north_case, coil: 13, description: Signal 2 green lamp}
  signal_14_proceed: {device: south_case, coil: 6, description: Signal 14 shows any aspect but stop}
  signal_14_purple: {device: south_case, coil: 7, safe: true, description: Signal 14 purple lamp}
  signal_14_green: {device: south_case, coil: 8, description: Signal 14 green lamp}
  signal_15_proceed: {device: south_case, coil: 9, description: Signal 15 shows any aspect but stop}
  signal_15_purple: {device: south_case, coil: 10, safe: true, description: Signal 15 purple lamp}
  signal_15_green: {device: south_case, coil: 11, description: Signal 15 green lamp}
  signal_16_proceed: {device: south_case, coil: 12, description: Signal 16 shows any aspect but stop}
  signal_16_top_red: {device: south_case, coil: 13, safe: true, description: Signal 16 top red lamp}
  signal_16_top_yellow: {device: south_case, coil: 14, description: Signal 16 top yellow lamp}
  signal_16_top_green: {device: south_case, coil: 15, description: Signal 16 top green lamp}
  signal_16_lower_red: {device: south_case, coil: 16, safe: true, description: Signal 16 lower red lamp}
  signal_16_lower_yellow: {device: south_case, coil: 17, description: Signal 16 lower yellow lamp}
  boat_east_red_left: {device: bridge, coil: 1, safe: true, description: East boat signal left red lamp}
  boat_east_red_right: {device: bridge, coil: 2, safe: true, description: East boat signal right red lamp}
  boat_east_green_top: {device: bridge, coil: 3, description: East boat signal top green lamp}
  boat_east_green_bottom: {device: bridge, coil: 4, description: East boat signal bottom green lamp}
  boat_west_red_left: {device: bridge, coil: 5, safe: true, description: West boat signal left red lamp}
  boat_west_red_right: {device: bridge, coil: 6, safe: true, description: West boat signal right red lamp}
  boat_west_green_top: {device: bridge, coil: 7, description: West boat signal top green lamp}
  boat_west_green_bottom: {device: bridge, coil: 8, description: West boat signal bottom green lamp}
  repeater_east_red_left: {device: tower, coil: 0, safe: true, description: Repeats boat_east_red_left}
  repeater_east_red_right: {device: tower, coil: 1, safe: true, description: Repeats boat_east_red_right}
  repeater_east_green_top: {device: tower, coil: 2, description: Repeats boat_east_green_top}
  repeater_east_green_bottom: {device: tower, coil: 3, description: Repeats boat_east_green_bottom}
  repeater_west_red_left: {device: tower, coil: 4, safe: true, description: Repeats boat_west_red_left}
  repeater_west_red_right: {device: tower, coil: 5, safe: true, description: Repeats boat_west_red_right}
  repeater_west_green_top: {device: tower, coil: 6, description: Repeats boat_west_green_top}
  repeater_west_green_bottom: {device: tower, coil: 7, description: Repeats boat_west_green_bottom}
  lever_1_lamp: {device: tower, coil: 8, description: Lamp of lever 1}
  lever_2_lamp: {device: tower, coil: 9, description: Lamp of lever 2}
  lever_14_lamp: {device: tower, coil: 10, description: Lamp of lever 14}
  lever_15_lamp: {device: tower, coil: 11, description: Lamp of lever 15}
  lever_16_lamp: {device: tower, coil: 12, description: Lamp of lever 16}
  trap_lamp: {device: tower, coil: 13, safe: true, description: Steel deck occupied}
commands:
  lever_1_reverse: {momentary: true, description: Reverse the southward home signal}
  lever_1_normal: {momentary: true, description: Restore the southward home signal}
  lever_2_reverse: {momentary: true, description: Reverse the southward dwarf signal}
  lever_2_normal: {momentary: true, description: Restore the southward dwarf signal}
  lever_6_reverse: {momentary: true, description: Reverse the north end-of-double-track switch}
  lever_6_normal: {momentary: true, description: Restore the north end-of-double-track switch}
  lever_7_reverse: {momentary: true, description: Reverse the derail on the southward main}
  lever_7_normal: {momentary: true, description: Restore the derail on the southward main}
  lever_8_reverse: {momentary: true, description: Reverse the derail on the northward main}
  lever_8_normal: {momentary: true, description: Restore the derail on the northward main}
  lever_9_reverse: {momentary: true, description: Reverse the master lever of the bridge}
  lever_9_normal: {momentary: true, description: Restore the master lever of the bridge}
  lever_10_reverse: {momentary: true, description: Reverse the coke-plant switch}
  lever_10_normal: {momentary: true, description: Restore the coke-plant switch}
  lever_11_reverse: {momentary: true, description: Reverse the coke-plant derail}
  lever_11_normal: {momentary: true, description: Restore the coke-plant derail}
  lever_12_reverse: {momentary: true, description: Reverse the south end-of-double-track switch}
  lever_12_normal: {momentary: true, description: Restore the south end-of-double-track switch}
  lever_14_reverse: {momentary: true, description: Reverse the dwarf signal from the coke plant}
  lever_14_normal: {momentary: true, description: Restore the dwarf signal from the coke plant}
  lever_15_reverse: {momentary: true, description: Reverse the northward dwarf signal}
  lever_15_normal: {momentary: true, description: Restore the northward dwarf signal}
  lever_16_reverse: {momentary: true, description: Reverse the northward home signal}
  lever_16_normal: {momentary: true, description: Restore the northward home signal}
  boat_signal: {type: INT, min: 0, max: 2, description: "Boat signal switch: 0 off, 1 red, 2 green"}
  route_reset: {momentary: true, description: Start the release of a route whose train has vanished}
  trap_reset: {momentary: true, description: Release the trap circuit once the deck is known to be empty}
serve:
  uv: {discrete_input: 0}
  nsr: {discrete_input: 1}
  rsr: {discrete_input: 2}
  bridge_tr: {discrete_input: 3}
  signal_1_proceed: {discrete_input: 4}
  signal_2_proceed: {discrete_input: 5}
  signal_14_proceed: {discrete_input: 6}
  signal_15_proceed: {discrete_input: 7}
  signal_16_proceed: {discrete_input: 8}
