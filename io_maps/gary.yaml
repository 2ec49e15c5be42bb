format: 1
devices:
  rack: {protocol: modbus-tcp, host: 127.0.0.1, port: 15020, unit: 1, timeout: 100ms, stale_after: 300ms}
  tower: {protocol: opcua, endpoint: "opc.tcp://127.0.0.1:14840", security: none, stale_after: 2s}

inputs:
  tolleston_eb_home_at_stop: {device: tower, node: "ns=2;s=eb_home_at_stop", description: Eastward home signal at stop}
  tolleston_wb_home_at_stop: {device: tower, node: "ns=2;s=wb_home_at_stop", description: Westward home signal at stop}

  # eb, west to east
  eb_01_tr: {device: rack, discrete_input: 0, description: Clear from -11600 to -10850 ft}
  eb_02_tr: {device: rack, discrete_input: 1, description: Clear from -10850 to -10050 ft}
  eb_03_tr: {device: rack, discrete_input: 2, description: Clear from -10050 to -7500 ft}
  eb_04_tr: {device: rack, discrete_input: 3, description: Clear from -7500 to -6602 ft}
  eb_clarke_island_tr: {device: rack, discrete_input: 4, description: Clear from -6602 to -6492 ft}
  eb_06_tr: {device: rack, discrete_input: 5, description: Clear from -6492 to -5600 ft}
  eb_07_tr: {device: rack, discrete_input: 6, description: Clear from -5600 to -4050 ft}
  eb_08_tr: {device: rack, discrete_input: 7, description: Clear from -4050 to -3040 ft}
  eb_09_tr: {device: rack, discrete_input: 8, description: Clear from -3040 to -1855 ft}
  eb_10_tr: {device: rack, discrete_input: 9, description: Clear from -1855 to -700 ft}
  eb_11_tr: {device: rack, discrete_input: 10, description: Clear from -700 to 215 ft}
  eb_12_tr: {device: rack, discrete_input: 11, description: Clear from 215 to 570 ft}
  eb_fifth_island_tr: {device: rack, discrete_input: 12, description: Clear from 570 to 930 ft}
  eb_14_tr: {device: rack, discrete_input: 13, description: Clear from 930 to 1595 ft}
  eb_taft_island_tr: {device: rack, discrete_input: 14, description: Clear from 1595 to 1705 ft}
  eb_16_tr: {device: rack, discrete_input: 15, description: Clear from 1705 to 2285 ft}
  eb_17_tr: {device: rack, discrete_input: 16, description: Clear from 2285 to 2975 ft}
  eb_18_tr: {device: rack, discrete_input: 17, description: Clear from 2975 to 3300 ft}
  eb_19_tr: {device: rack, discrete_input: 18, description: Clear from 3300 to 3665 ft}
  eb_ninth_island_tr: {device: rack, discrete_input: 19, description: Clear from 3665 to 3775 ft}
  eb_21_tr: {device: rack, discrete_input: 20, description: Clear from 3775 to 4355 ft}
  eb_garfield_island_tr: {device: rack, discrete_input: 21, description: Clear from 4355 to 4465 ft}
  eb_23_tr: {device: rack, discrete_input: 22, description: Clear from 4465 to 5045 ft}
  eb_tenth_island_tr: {device: rack, discrete_input: 23, description: Clear from 5045 to 5155 ft}
  eb_25_tr: {device: rack, discrete_input: 24, description: Clear from 5155 to 5735 ft}
  eb_grant_island_tr: {device: rack, discrete_input: 25, description: Clear from 5735 to 5845 ft}
  eb_27_tr: {device: rack, discrete_input: 26, description: Clear from 5845 to 6425 ft}
  eb_eleventh_island_tr: {device: rack, discrete_input: 27, description: Clear from 6425 to 6535 ft}
  eb_29_tr: {device: rack, discrete_input: 28, description: Clear from 6535 to 6900 ft}
  eb_30_tr: {device: rack, discrete_input: 29, description: Clear from 6900 to 7170 ft}
  eb_31_tr: {device: rack, discrete_input: 30, description: Clear from 7170 to 7805 ft}
  eb_thirteenth_island_tr: {device: rack, discrete_input: 31, description: Clear from 7805 to 7915 ft}
  eb_33_tr: {device: rack, discrete_input: 32, description: Clear from 7915 to 8495 ft}
  eb_fifteenth_island_tr: {device: rack, discrete_input: 33, description: Clear from 8495 to 8605 ft}
  eb_35_tr: {device: rack, discrete_input: 34, description: Clear from 8605 to 9185 ft}
  eb_seventeenth_island_tr: {device: rack, discrete_input: 35, description: Clear from 9185 to 9295 ft}
  eb_37_tr: {device: rack, discrete_input: 36, description: Clear from 9295 to 9875 ft}
  eb_jackson_st_island_tr: {device: rack, discrete_input: 37, description: Clear from 9875 to 9985 ft}
  eb_39_tr: {device: rack, discrete_input: 38, description: Clear from 9985 to 10565 ft}
  eb_nineteenth_island_tr: {device: rack, discrete_input: 39, description: Clear from 10565 to 10675 ft}
  eb_41_tr: {device: rack, discrete_input: 40, description: Clear from 10675 to 11255 ft}
  eb_adams_island_tr: {device: rack, discrete_input: 41, description: Clear from 11255 to 11365 ft}
  eb_43_tr: {device: rack, discrete_input: 42, description: Clear from 11365 to 11945 ft}
  eb_washington_island_tr: {device: rack, discrete_input: 43, description: Clear from 11945 to 12055 ft}
  eb_45_tr: {device: rack, discrete_input: 44, description: Clear from 12055 to 12635 ft}
  eb_broadway_island_tr: {device: rack, discrete_input: 45, description: Clear from 12635 to 12745 ft}
  eb_47_tr: {device: rack, discrete_input: 46, description: Clear from 12745 to 13325 ft}
  eb_twentyfirst_island_tr: {device: rack, discrete_input: 47, description: Clear from 13325 to 13435 ft}
  eb_49_tr: {device: rack, discrete_input: 48, description: Clear from 13435 to 14070 ft}
  eb_50_tr: {device: rack, discrete_input: 49, description: Clear from 14070 to 14705 ft}
  eb_virginia_island_tr: {device: rack, discrete_input: 50, description: Clear from 14705 to 14815 ft}
  eb_52_tr: {device: rack, discrete_input: 51, description: Clear from 14815 to 15505 ft}
  eb_53_tr: {device: rack, discrete_input: 52, description: Clear from 15505 to 16195 ft}
  eb_54_tr: {device: rack, discrete_input: 53, description: Clear from 16195 to 16885 ft}
  eb_55_tr: {device: rack, discrete_input: 54, description: Clear from 16885 to 18265 ft}
  eb_56_tr: {device: rack, discrete_input: 55, description: Clear from 18265 to 19000 ft}
  eb_57_tr: {device: rack, discrete_input: 56, description: Clear from 19000 to 19700 ft}

  # wb, west to east
  wb_01_tr: {device: rack, discrete_input: 57, description: Clear from -11600 to -10850 ft}
  wb_02_tr: {device: rack, discrete_input: 58, description: Clear from -10850 to -10050 ft}
  wb_03_tr: {device: rack, discrete_input: 59, description: Clear from -10050 to -7500 ft}
  wb_04_tr: {device: rack, discrete_input: 60, description: Clear from -7500 to -6602 ft}
  wb_clarke_island_tr: {device: rack, discrete_input: 61, description: Clear from -6602 to -6492 ft}
  wb_06_tr: {device: rack, discrete_input: 62, description: Clear from -6492 to -5600 ft}
  wb_07_tr: {device: rack, discrete_input: 63, description: Clear from -5600 to -4050 ft}
  wb_08_tr: {device: rack, discrete_input: 64, description: Clear from -4050 to -3040 ft}
  wb_09_tr: {device: rack, discrete_input: 65, description: Clear from -3040 to -1855 ft}
  wb_10_tr: {device: rack, discrete_input: 66, description: Clear from -1855 to -700 ft}
  wb_11_tr: {device: rack, discrete_input: 67, description: Clear from -700 to 215 ft}
  wb_12_tr: {device: rack, discrete_input: 68, description: Clear from 215 to 570 ft}
  wb_fifth_island_tr: {device: rack, discrete_input: 69, description: Clear from 570 to 930 ft}
  wb_14_tr: {device: rack, discrete_input: 70, description: Clear from 930 to 1595 ft}
  wb_taft_island_tr: {device: rack, discrete_input: 71, description: Clear from 1595 to 1705 ft}
  wb_16_tr: {device: rack, discrete_input: 72, description: Clear from 1705 to 2285 ft}
  wb_17_tr: {device: rack, discrete_input: 73, description: Clear from 2285 to 2975 ft}
  wb_18_tr: {device: rack, discrete_input: 74, description: Clear from 2975 to 3300 ft}
  wb_19_tr: {device: rack, discrete_input: 75, description: Clear from 3300 to 3665 ft}
  wb_ninth_island_tr: {device: rack, discrete_input: 76, description: Clear from 3665 to 3775 ft}
  wb_21_tr: {device: rack, discrete_input: 77, description: Clear from 3775 to 4355 ft}
  wb_garfield_island_tr: {device: rack, discrete_input: 78, description: Clear from 4355 to 4465 ft}
  wb_23_tr: {device: rack, discrete_input: 79, description: Clear from 4465 to 5045 ft}
  wb_tenth_island_tr: {device: rack, discrete_input: 80, description: Clear from 5045 to 5155 ft}
  wb_25_tr: {device: rack, discrete_input: 81, description: Clear from 5155 to 5735 ft}
  wb_grant_island_tr: {device: rack, discrete_input: 82, description: Clear from 5735 to 5845 ft}
  wb_27_tr: {device: rack, discrete_input: 83, description: Clear from 5845 to 6425 ft}
  wb_eleventh_island_tr: {device: rack, discrete_input: 84, description: Clear from 6425 to 6535 ft}
  wb_29_tr: {device: rack, discrete_input: 85, description: Clear from 6535 to 6900 ft}
  wb_30_tr: {device: rack, discrete_input: 86, description: Clear from 6900 to 7170 ft}
  wb_31_tr: {device: rack, discrete_input: 87, description: Clear from 7170 to 7805 ft}
  wb_thirteenth_island_tr: {device: rack, discrete_input: 88, description: Clear from 7805 to 7915 ft}
  wb_33_tr: {device: rack, discrete_input: 89, description: Clear from 7915 to 8495 ft}
  wb_fifteenth_island_tr: {device: rack, discrete_input: 90, description: Clear from 8495 to 8605 ft}
  wb_35_tr: {device: rack, discrete_input: 91, description: Clear from 8605 to 9185 ft}
  wb_seventeenth_island_tr: {device: rack, discrete_input: 92, description: Clear from 9185 to 9295 ft}
  wb_37_tr: {device: rack, discrete_input: 93, description: Clear from 9295 to 9875 ft}
  wb_jackson_st_island_tr: {device: rack, discrete_input: 94, description: Clear from 9875 to 9985 ft}
  wb_39_tr: {device: rack, discrete_input: 95, description: Clear from 9985 to 10565 ft}
  wb_nineteenth_island_tr: {device: rack, discrete_input: 96, description: Clear from 10565 to 10675 ft}
  wb_41_tr: {device: rack, discrete_input: 97, description: Clear from 10675 to 11255 ft}
  wb_adams_island_tr: {device: rack, discrete_input: 98, description: Clear from 11255 to 11365 ft}
  wb_43_tr: {device: rack, discrete_input: 99, description: Clear from 11365 to 11945 ft}
  wb_washington_island_tr: {device: rack, discrete_input: 100, description: Clear from 11945 to 12055 ft}
  wb_45_tr: {device: rack, discrete_input: 101, description: Clear from 12055 to 12635 ft}
  wb_broadway_island_tr: {device: rack, discrete_input: 102, description: Clear from 12635 to 12745 ft}
  wb_47_tr: {device: rack, discrete_input: 103, description: Clear from 12745 to 13325 ft}
  wb_twentyfirst_island_tr: {device: rack, discrete_input: 104, description: Clear from 13325 to 13435 ft}
  wb_49_tr: {device: rack, discrete_input: 105, description: Clear from 13435 to 14070 ft}
  wb_50_tr: {device: rack, discrete_input: 106, description: Clear from 14070 to 14705 ft}
  wb_virginia_island_tr: {device: rack, discrete_input: 107, description: Clear from 14705 to 14815 ft}
  wb_52_tr: {device: rack, discrete_input: 108, description: Clear from 14815 to 15505 ft}
  wb_53_tr: {device: rack, discrete_input: 109, description: Clear from 15505 to 16195 ft}
  wb_54_tr: {device: rack, discrete_input: 110, description: Clear from 16195 to 16885 ft}
  wb_55_tr: {device: rack, discrete_input: 111, description: Clear from 16885 to 18265 ft}
  wb_56_tr: {device: rack, discrete_input: 112, description: Clear from 18265 to 19000 ft}
  wb_57_tr: {device: rack, discrete_input: 113, description: Clear from 19000 to 19700 ft}

  ac_power_on: {device: rack, discrete_input: 114, description: A.c. power is on}
  fifth_wabash_clear: {device: rack, discrete_input: 115, description: No Wabash train at Fifth Av}
  taft_wabash_clear: {device: rack, discrete_input: 116, description: No Wabash train at Taft St}
  taft_wabash_off_road: {device: rack, discrete_input: 117, description: A Wabash train is at Taft St and its island is clear}
  garfield_mc_clear: {device: rack, discrete_input: 118, description: No Michigan Central train at Garfield St}
  crossover_reversed: {device: rack, discrete_input: 119, description: The crossover west of Virginia St is thrown}

  # Clarke Rd
  clarke_test: {device: rack, discrete_input: 120, description: Maintainer's test switch}

  # Fifth Av
  fifth_test: {device: rack, discrete_input: 121, description: Maintainer's test switch}
  fifth_gate_up: {device: rack, discrete_input: 122, description: Fifth Av gates up}
  fifth_gate_down: {device: rack, discrete_input: 123, description: Fifth Av gates down}
  fifth_exit_gate_up: {device: rack, discrete_input: 124, description: Fifth Av leaving gates up}

  # Taft St
  taft_test: {device: rack, discrete_input: 125, description: Maintainer's test switch}
  taft_gate_up: {device: rack, discrete_input: 126, description: Taft St gates up}
  taft_gate_down: {device: rack, discrete_input: 127, description: Taft St gates down}

  # Ninth Av
  ninth_test: {device: rack, discrete_input: 128, description: Maintainer's test switch}
  ninth_gate_up: {device: rack, discrete_input: 129, description: Ninth Av gates up}
  ninth_gate_down: {device: rack, discrete_input: 130, description: Ninth Av gates down}

  # Garfield St
  garfield_test: {device: rack, discrete_input: 131, description: Maintainer's test switch}
  garfield_gate_up: {device: rack, discrete_input: 132, description: Garfield St gates up}
  garfield_gate_down: {device: rack, discrete_input: 133, description: Garfield St gates down}

  # Tenth Av
  tenth_test: {device: rack, discrete_input: 134, description: Maintainer's test switch}
  tenth_gate_up: {device: rack, discrete_input: 135, description: Tenth Av gates up}
  tenth_gate_down: {device: rack, discrete_input: 136, description: Tenth Av gates down}

  # Grant St
  grant_test: {device: rack, discrete_input: 137, description: Maintainer's test switch}
  grant_gate_up: {device: rack, discrete_input: 138, description: Grant St gates up}
  grant_gate_down: {device: rack, discrete_input: 139, description: Grant St gates down}

  # Eleventh Av
  eleventh_test: {device: rack, discrete_input: 140, description: Maintainer's test switch}
  eleventh_gate_up: {device: rack, discrete_input: 141, description: Eleventh Av gates up}
  eleventh_gate_down: {device: rack, discrete_input: 142, description: Eleventh Av gates down}

  # Thirteenth Av
  thirteenth_test: {device: rack, discrete_input: 143, description: Maintainer's test switch}
  thirteenth_gate_up: {device: rack, discrete_input: 144, description: Thirteenth Av gates up}
  thirteenth_gate_down: {device: rack, discrete_input: 145, description: Thirteenth Av gates down}
  thirteenth_eb_crew_raise: {device: rack, discrete_input: 146, description: Trainmen's raise button}
  thirteenth_eb_crew_lower: {device: rack, discrete_input: 147, description: Trainmen's lower button}
  thirteenth_wb_crew_raise: {device: rack, discrete_input: 148, description: Trainmen's raise button}
  thirteenth_wb_crew_lower: {device: rack, discrete_input: 149, description: Trainmen's lower button}

  # Fifteenth Av
  fifteenth_test: {device: rack, discrete_input: 150, description: Maintainer's test switch}
  fifteenth_gate_up: {device: rack, discrete_input: 151, description: Fifteenth Av gates up}
  fifteenth_gate_down: {device: rack, discrete_input: 152, description: Fifteenth Av gates down}
  fifteenth_eb_crew_raise: {device: rack, discrete_input: 153, description: Trainmen's raise button}
  fifteenth_eb_crew_lower: {device: rack, discrete_input: 154, description: Trainmen's lower button}
  fifteenth_wb_crew_raise: {device: rack, discrete_input: 155, description: Trainmen's raise button}
  fifteenth_wb_crew_lower: {device: rack, discrete_input: 156, description: Trainmen's lower button}

  # Seventeenth Av
  seventeenth_test: {device: rack, discrete_input: 157, description: Maintainer's test switch}
  seventeenth_gate_up: {device: rack, discrete_input: 158, description: Seventeenth Av gates up}
  seventeenth_gate_down: {device: rack, discrete_input: 159, description: Seventeenth Av gates down}
  seventeenth_eb_crew_raise: {device: rack, discrete_input: 160, description: Trainmen's raise button}
  seventeenth_eb_crew_lower: {device: rack, discrete_input: 161, description: Trainmen's lower button}
  seventeenth_wb_crew_raise: {device: rack, discrete_input: 162, description: Trainmen's raise button}
  seventeenth_wb_crew_lower: {device: rack, discrete_input: 163, description: Trainmen's lower button}

  # Jackson St
  jackson_st_test: {device: rack, discrete_input: 164, description: Maintainer's test switch}

  # Nineteenth Av
  nineteenth_test: {device: rack, discrete_input: 165, description: Maintainer's test switch}
  nineteenth_gate_up: {device: rack, discrete_input: 166, description: Nineteenth Av gates up}
  nineteenth_gate_down: {device: rack, discrete_input: 167, description: Nineteenth Av gates down}
  nineteenth_eb_crew_raise: {device: rack, discrete_input: 168, description: Trainmen's raise button}
  nineteenth_eb_crew_lower: {device: rack, discrete_input: 169, description: Trainmen's lower button}
  nineteenth_wb_crew_raise: {device: rack, discrete_input: 170, description: Trainmen's raise button}
  nineteenth_wb_crew_lower: {device: rack, discrete_input: 171, description: Trainmen's lower button}

  # Adams St
  adams_test: {device: rack, discrete_input: 172, description: Maintainer's test switch}
  adams_gate_up: {device: rack, discrete_input: 173, description: Adams St gates up}
  adams_gate_down: {device: rack, discrete_input: 174, description: Adams St gates down}
  adams_eb_crew_raise: {device: rack, discrete_input: 175, description: Trainmen's raise button}
  adams_eb_crew_lower: {device: rack, discrete_input: 176, description: Trainmen's lower button}
  adams_wb_crew_raise: {device: rack, discrete_input: 177, description: Trainmen's raise button}
  adams_wb_crew_lower: {device: rack, discrete_input: 178, description: Trainmen's lower button}

  # Washington St
  washington_test: {device: rack, discrete_input: 179, description: Maintainer's test switch}
  washington_gate_up: {device: rack, discrete_input: 180, description: Washington St gates up}
  washington_gate_down: {device: rack, discrete_input: 181, description: Washington St gates down}
  washington_eb_crew_raise: {device: rack, discrete_input: 182, description: Trainmen's raise button}
  washington_eb_crew_lower: {device: rack, discrete_input: 183, description: Trainmen's lower button}
  washington_wb_crew_raise: {device: rack, discrete_input: 184, description: Trainmen's raise button}
  washington_wb_crew_lower: {device: rack, discrete_input: 185, description: Trainmen's lower button}

  # Broadway
  broadway_test: {device: rack, discrete_input: 186, description: Maintainer's test switch}
  broadway_gate_up: {device: rack, discrete_input: 187, description: Broadway gates up}
  broadway_gate_down: {device: rack, discrete_input: 188, description: Broadway gates down}
  broadway_exit_gate_up: {device: rack, discrete_input: 189, description: Broadway leaving gate up}

  # Twenty-first Av
  twentyfirst_test: {device: rack, discrete_input: 190, description: Maintainer's test switch}
  twentyfirst_gate_up: {device: rack, discrete_input: 191, description: Twenty-first Av gates up}
  twentyfirst_gate_down: {device: rack, discrete_input: 192, description: Twenty-first Av gates down}
  twentyfirst_eb_crew_raise: {device: rack, discrete_input: 193, description: Trainmen's raise button}
  twentyfirst_eb_crew_lower: {device: rack, discrete_input: 194, description: Trainmen's lower button}
  twentyfirst_wb_crew_raise: {device: rack, discrete_input: 195, description: Trainmen's raise button}
  twentyfirst_wb_crew_lower: {device: rack, discrete_input: 196, description: Trainmen's lower button}

  # Virginia St
  virginia_test: {device: rack, discrete_input: 197, description: Maintainer's test switch}
  virginia_gate_up: {device: rack, discrete_input: 198, description: Virginia St gates up}
  virginia_gate_down: {device: rack, discrete_input: 199, description: Virginia St gates down}

outputs:
  lamps_on_ac: {device: rack, coil: 0, description: Power transfer relay (FALSE puts the lamps on battery)}
  bwy_power_off_lamp: {device: rack, coil: 1, safe: true, alarm: true, description: A.c. power has failed}

  # Each is a contact in series with its home signal's control. FALSE holds the signal at stop.
  tolleston_eb_home_permit: {device: rack, coil: 146, description: The eastward home signal may clear}
  tolleston_wb_home_permit: {device: rack, coil: 147, description: The westward home signal may clear}

  # Clarke Rd
  clarke_xr: {device: rack, coil: 2, description: Clarke Rd crossing relay (TRUE for no warning)}
  clarke_lamp_a: {device: rack, coil: 3, safe: true, description: First flashing lamps}
  clarke_lamp_b: {device: rack, coil: 4, safe: true, description: Second flashing lamps}
  clarke_bell: {device: rack, coil: 5, description: Bell}
  clarke_case_lamp: {device: rack, coil: 6, description: White lamp on the case}

  # Fifth Av
  fifth_xr: {device: rack, coil: 7, description: Fifth Av crossing relay (TRUE for no warning)}
  fifth_lamp_a: {device: rack, coil: 8, safe: true, description: First flashing lamps}
  fifth_lamp_b: {device: rack, coil: 9, safe: true, description: Second flashing lamps}
  fifth_bell: {device: rack, coil: 10, description: Bell}
  fifth_case_lamp: {device: rack, coil: 11, description: White lamp on the case}
  fifth_gate_hold: {device: rack, coil: 12, description: Holds the gates up}
  fifth_tip_lamp: {device: rack, coil: 13, safe: true, description: Steady lamps at the tips of the arms}
  fifth_gate_alarm: {device: rack, coil: 14, safe: true, alarm: true, priority: high, description: Fifth Av gates are out of position}
  fifth_cut_out_alarm: {device: rack, coil: 152, alarm: true, description: Fifth Av has been cut out for 15 min}
  fifth_exit_gate_hold: {device: rack, coil: 15, safe: true, description: Holds the leaving gates up}

  # Taft St
  taft_xr: {device: rack, coil: 16, description: Taft St crossing relay (TRUE for no warning)}
  taft_lamp_a: {device: rack, coil: 17, safe: true, description: First flashing lamps}
  taft_lamp_b: {device: rack, coil: 18, safe: true, description: Second flashing lamps}
  taft_bell: {device: rack, coil: 19, description: Bell}
  taft_case_lamp: {device: rack, coil: 20, description: White lamp on the case}
  taft_gate_hold: {device: rack, coil: 21, description: Holds the gates up}
  taft_tip_lamp: {device: rack, coil: 22, safe: true, description: Steady lamps at the tips of the arms}
  taft_gate_alarm: {device: rack, coil: 23, safe: true, alarm: true, priority: high, description: Taft St gates are out of position}
  taft_cut_out_alarm: {device: rack, coil: 153, alarm: true, description: Taft St has been cut out for 15 min}
  taft_manual_alarm: {device: rack, coil: 154, alarm: true, description: Taft St has been worked by hand for 15 min}

  # Ninth Av
  ninth_xr: {device: rack, coil: 24, description: Ninth Av crossing relay (TRUE for no warning)}
  ninth_lamp_a: {device: rack, coil: 25, safe: true, description: First flashing lamps}
  ninth_lamp_b: {device: rack, coil: 26, safe: true, description: Second flashing lamps}
  ninth_bell: {device: rack, coil: 27, description: Bell}
  ninth_case_lamp: {device: rack, coil: 28, description: White lamp on the case}
  ninth_gate_hold: {device: rack, coil: 29, description: Holds the gates up}
  ninth_tip_lamp: {device: rack, coil: 30, safe: true, description: Steady lamps at the tips of the arms}
  ninth_gate_alarm: {device: rack, coil: 31, safe: true, alarm: true, priority: high, description: Ninth Av gates are out of position}
  ninth_cut_out_alarm: {device: rack, coil: 155, alarm: true, description: Ninth Av has been cut out for 15 min}

  # Garfield St
  garfield_xr: {device: rack, coil: 32, description: Garfield St crossing relay (TRUE for no warning)}
  garfield_lamp_a: {device: rack, coil: 33, safe: true, description: First flashing lamps}
  garfield_lamp_b: {device: rack, coil: 34, safe: true, description: Second flashing lamps}
  garfield_bell: {device: rack, coil: 35, description: Bell}
  garfield_case_lamp: {device: rack, coil: 36, description: White lamp on the case}
  garfield_gate_hold: {device: rack, coil: 37, description: Holds the gates up}
  garfield_tip_lamp: {device: rack, coil: 38, safe: true, description: Steady lamps at the tips of the arms}
  garfield_gate_alarm: {device: rack, coil: 39, safe: true, alarm: true, priority: high, description: Garfield St gates are out of position}
  garfield_cut_out_alarm: {device: rack, coil: 156, alarm: true, description: Garfield St has been cut out for 15 min}

  # Tenth Av
  tenth_xr: {device: rack, coil: 40, description: Tenth Av crossing relay (TRUE for no warning)}
  tenth_lamp_a: {device: rack, coil: 41, safe: true, description: First flashing lamps}
  tenth_lamp_b: {device: rack, coil: 42, safe: true, description: Second flashing lamps}
  tenth_bell: {device: rack, coil: 43, description: Bell}
  tenth_case_lamp: {device: rack, coil: 44, description: White lamp on the case}
  tenth_gate_hold: {device: rack, coil: 45, description: Holds the gates up}
  tenth_tip_lamp: {device: rack, coil: 46, safe: true, description: Steady lamps at the tips of the arms}
  tenth_gate_alarm: {device: rack, coil: 47, safe: true, alarm: true, priority: high, description: Tenth Av gates are out of position}
  tenth_cut_out_alarm: {device: rack, coil: 157, alarm: true, description: Tenth Av has been cut out for 15 min}

  # Grant St
  grant_xr: {device: rack, coil: 48, description: Grant St crossing relay (TRUE for no warning)}
  grant_lamp_a: {device: rack, coil: 49, safe: true, description: First flashing lamps}
  grant_lamp_b: {device: rack, coil: 50, safe: true, description: Second flashing lamps}
  grant_bell: {device: rack, coil: 51, description: Bell}
  grant_case_lamp: {device: rack, coil: 52, description: White lamp on the case}
  grant_gate_hold: {device: rack, coil: 53, description: Holds the gates up}
  grant_tip_lamp: {device: rack, coil: 54, safe: true, description: Steady lamps at the tips of the arms}
  grant_gate_alarm: {device: rack, coil: 55, safe: true, alarm: true, priority: high, description: Grant St gates are out of position}
  grant_cut_out_alarm: {device: rack, coil: 158, alarm: true, description: Grant St has been cut out for 15 min}
  grant_no_turn: {device: rack, coil: 56, safe: true, description: No-turn signs}
  grant_no_turn_yellow: {device: rack, coil: 148, safe: true, description: Flashing yellow units of the signs}

  # Eleventh Av
  eleventh_xr: {device: rack, coil: 57, description: Eleventh Av crossing relay (TRUE for no warning)}
  eleventh_lamp_a: {device: rack, coil: 58, safe: true, description: First flashing lamps}
  eleventh_lamp_b: {device: rack, coil: 59, safe: true, description: Second flashing lamps}
  eleventh_bell: {device: rack, coil: 60, description: Bell}
  eleventh_case_lamp: {device: rack, coil: 61, description: White lamp on the case}
  eleventh_gate_hold: {device: rack, coil: 62, description: Holds the gates up}
  eleventh_tip_lamp: {device: rack, coil: 63, safe: true, description: Steady lamps at the tips of the arms}
  eleventh_gate_alarm: {device: rack, coil: 64, safe: true, alarm: true, priority: high, description: Eleventh Av gates are out of position}
  eleventh_cut_out_alarm: {device: rack, coil: 159, alarm: true, description: Eleventh Av has been cut out for 15 min}
  eleventh_no_turn: {device: rack, coil: 65, safe: true, description: No-turn signs}
  eleventh_no_turn_yellow: {device: rack, coil: 149, safe: true, description: Flashing yellow units of the signs}

  # Thirteenth Av
  thirteenth_xr: {device: rack, coil: 66, description: Thirteenth Av crossing relay (TRUE for no warning)}
  thirteenth_lamp_a: {device: rack, coil: 67, safe: true, description: First flashing lamps}
  thirteenth_lamp_b: {device: rack, coil: 68, safe: true, description: Second flashing lamps}
  thirteenth_bell: {device: rack, coil: 69, description: Bell}
  thirteenth_case_lamp: {device: rack, coil: 70, description: White lamp on the case}
  thirteenth_gate_hold: {device: rack, coil: 71, description: Holds the gates up}
  thirteenth_tip_lamp: {device: rack, coil: 72, safe: true, description: Steady lamps at the tips of the arms}
  thirteenth_gate_alarm: {device: rack, coil: 73, safe: true, alarm: true, priority: high, description: Thirteenth Av gates are out of position}
  thirteenth_cut_out_alarm: {device: rack, coil: 160, alarm: true, description: Thirteenth Av has been cut out for 15 min}

  # Fifteenth Av
  fifteenth_xr: {device: rack, coil: 74, description: Fifteenth Av crossing relay (TRUE for no warning)}
  fifteenth_lamp_a: {device: rack, coil: 75, safe: true, description: First flashing lamps}
  fifteenth_lamp_b: {device: rack, coil: 76, safe: true, description: Second flashing lamps}
  fifteenth_bell: {device: rack, coil: 77, description: Bell}
  fifteenth_case_lamp: {device: rack, coil: 78, description: White lamp on the case}
  fifteenth_gate_hold: {device: rack, coil: 79, description: Holds the gates up}
  fifteenth_tip_lamp: {device: rack, coil: 80, safe: true, description: Steady lamps at the tips of the arms}
  fifteenth_gate_alarm: {device: rack, coil: 81, safe: true, alarm: true, priority: high, description: Fifteenth Av gates are out of position}
  fifteenth_cut_out_alarm: {device: rack, coil: 161, alarm: true, description: Fifteenth Av has been cut out for 15 min}

  # Seventeenth Av
  seventeenth_xr: {device: rack, coil: 82, description: Seventeenth Av crossing relay (TRUE for no warning)}
  seventeenth_lamp_a: {device: rack, coil: 83, safe: true, description: First flashing lamps}
  seventeenth_lamp_b: {device: rack, coil: 84, safe: true, description: Second flashing lamps}
  seventeenth_bell: {device: rack, coil: 85, description: Bell}
  seventeenth_case_lamp: {device: rack, coil: 86, description: White lamp on the case}
  seventeenth_gate_hold: {device: rack, coil: 87, description: Holds the gates up}
  seventeenth_tip_lamp: {device: rack, coil: 88, safe: true, description: Steady lamps at the tips of the arms}
  seventeenth_gate_alarm: {device: rack, coil: 89, safe: true, alarm: true, priority: high, description: Seventeenth Av gates are out of position}
  seventeenth_cut_out_alarm: {device: rack, coil: 162, alarm: true, description: Seventeenth Av has been cut out for 15 min}

  # Jackson St
  jackson_st_xr: {device: rack, coil: 90, description: Jackson St crossing relay (TRUE for no warning)}
  jackson_st_lamp_a: {device: rack, coil: 91, safe: true, description: First flashing lamps}
  jackson_st_lamp_b: {device: rack, coil: 92, safe: true, description: Second flashing lamps}
  jackson_st_bell: {device: rack, coil: 93, description: Bell}
  jackson_st_case_lamp: {device: rack, coil: 94, description: White lamp on the case}
  jackson_st_cut_out_alarm: {device: rack, coil: 163, alarm: true, description: Jackson St has been cut out for 15 min}

  # Nineteenth Av
  nineteenth_xr: {device: rack, coil: 95, description: Nineteenth Av crossing relay (TRUE for no warning)}
  nineteenth_lamp_a: {device: rack, coil: 96, safe: true, description: First flashing lamps}
  nineteenth_lamp_b: {device: rack, coil: 97, safe: true, description: Second flashing lamps}
  nineteenth_bell: {device: rack, coil: 98, description: Bell}
  nineteenth_case_lamp: {device: rack, coil: 99, description: White lamp on the case}
  nineteenth_gate_hold: {device: rack, coil: 100, description: Holds the gates up}
  nineteenth_tip_lamp: {device: rack, coil: 101, safe: true, description: Steady lamps at the tips of the arms}
  nineteenth_gate_alarm: {device: rack, coil: 102, safe: true, alarm: true, priority: high, description: Nineteenth Av gates are out of position}
  nineteenth_cut_out_alarm: {device: rack, coil: 164, alarm: true, description: Nineteenth Av has been cut out for 15 min}
  nineteenth_no_turn: {device: rack, coil: 103, safe: true, description: No-turn signs}
  nineteenth_no_turn_yellow: {device: rack, coil: 150, safe: true, description: Flashing yellow units of the signs}

  # Adams St
  adams_xr: {device: rack, coil: 104, description: Adams St crossing relay (TRUE for no warning)}
  adams_lamp_a: {device: rack, coil: 105, safe: true, description: First flashing lamps}
  adams_lamp_b: {device: rack, coil: 106, safe: true, description: Second flashing lamps}
  adams_bell: {device: rack, coil: 107, description: Bell}
  adams_case_lamp: {device: rack, coil: 108, description: White lamp on the case}
  adams_gate_hold: {device: rack, coil: 109, description: Holds the gates up}
  adams_tip_lamp: {device: rack, coil: 110, safe: true, description: Steady lamps at the tips of the arms}
  adams_gate_alarm: {device: rack, coil: 111, safe: true, alarm: true, priority: high, description: Adams St gates are out of position}
  adams_cut_out_alarm: {device: rack, coil: 165, alarm: true, description: Adams St has been cut out for 15 min}

  # Washington St
  washington_xr: {device: rack, coil: 112, description: Washington St crossing relay (TRUE for no warning)}
  washington_lamp_a: {device: rack, coil: 113, safe: true, description: First flashing lamps}
  washington_lamp_b: {device: rack, coil: 114, safe: true, description: Second flashing lamps}
  washington_bell: {device: rack, coil: 115, description: Bell}
  washington_case_lamp: {device: rack, coil: 116, description: White lamp on the case}
  washington_gate_hold: {device: rack, coil: 117, description: Holds the gates up}
  washington_tip_lamp: {device: rack, coil: 118, safe: true, description: Steady lamps at the tips of the arms}
  washington_gate_alarm: {device: rack, coil: 119, safe: true, alarm: true, priority: high, description: Washington St gates are out of position}
  washington_cut_out_alarm: {device: rack, coil: 166, alarm: true, description: Washington St has been cut out for 15 min}

  # Broadway
  broadway_xr: {device: rack, coil: 120, description: Broadway crossing relay (TRUE for no warning)}
  broadway_lamp_a: {device: rack, coil: 121, safe: true, description: First flashing lamps}
  broadway_lamp_b: {device: rack, coil: 122, safe: true, description: Second flashing lamps}
  broadway_bell: {device: rack, coil: 123, description: Bell}
  broadway_case_lamp: {device: rack, coil: 124, description: White lamp on the case}
  broadway_gate_hold: {device: rack, coil: 125, description: Holds the gates up}
  broadway_tip_lamp: {device: rack, coil: 126, safe: true, description: Steady lamps at the tips of the arms}
  broadway_gate_alarm: {device: rack, coil: 127, safe: true, alarm: true, priority: high, description: Broadway gates are out of position}
  broadway_cut_out_alarm: {device: rack, coil: 167, alarm: true, description: Broadway has been cut out for 15 min}
  broadway_exit_gate_hold: {device: rack, coil: 128, safe: true, description: Holds the north (leaving) gate up}

  # Twenty-first Av
  twentyfirst_xr: {device: rack, coil: 129, description: Twenty-first Av crossing relay (TRUE for no warning)}
  twentyfirst_lamp_a: {device: rack, coil: 130, safe: true, description: First flashing lamps}
  twentyfirst_lamp_b: {device: rack, coil: 131, safe: true, description: Second flashing lamps}
  twentyfirst_bell: {device: rack, coil: 132, description: Bell}
  twentyfirst_case_lamp: {device: rack, coil: 133, description: White lamp on the case}
  twentyfirst_gate_hold: {device: rack, coil: 134, description: Holds the gates up}
  twentyfirst_tip_lamp: {device: rack, coil: 135, safe: true, description: Steady lamps at the tips of the arms}
  twentyfirst_gate_alarm: {device: rack, coil: 136, safe: true, alarm: true, priority: high, description: Twenty-first Av gates are out of position}
  twentyfirst_cut_out_alarm: {device: rack, coil: 168, alarm: true, description: Twenty-first Av has been cut out for 15 min}
  twentyfirst_no_turn: {device: rack, coil: 137, safe: true, description: No-turn signs}
  twentyfirst_no_turn_yellow: {device: rack, coil: 151, safe: true, description: Flashing yellow units of the signs}

  # Virginia St
  virginia_xr: {device: rack, coil: 138, description: Virginia St crossing relay (TRUE for no warning)}
  virginia_lamp_a: {device: rack, coil: 139, safe: true, description: First flashing lamps}
  virginia_lamp_b: {device: rack, coil: 140, safe: true, description: Second flashing lamps}
  virginia_bell: {device: rack, coil: 141, description: Bell}
  virginia_case_lamp: {device: rack, coil: 142, description: White lamp on the case}
  virginia_gate_hold: {device: rack, coil: 143, description: Holds the gates up}
  virginia_tip_lamp: {device: rack, coil: 144, safe: true, description: Steady lamps at the tips of the arms}
  virginia_gate_alarm: {device: rack, coil: 145, safe: true, alarm: true, priority: high, description: Virginia St gates are out of position}
  virginia_cut_out_alarm: {device: rack, coil: 169, alarm: true, description: Virginia St has been cut out for 15 min}

commands:
  local_fifth_lower: {description: Fifth Av lever down}
  local_fifth_eb_raise: {momentary: true, description: Raise Fifth Av for the train on eb}
  local_fifth_wb_raise: {momentary: true, description: Raise Fifth Av for the train on wb}
  local_taft_lower: {description: Taft St lever down}
  local_taft_eb_raise: {momentary: true, description: Raise Taft St for the train on eb}
  local_taft_wb_raise: {momentary: true, description: Raise Taft St for the train on wb}
  local_fifth_exit_lower: {description: Fifth Av leaving gates down}
  local_taft_wabash_manual: {momentary: true, description: Work Taft St by hand while the Wabash switches}

  tolleston_ninth_lower: {description: Ninth Av lever down}
  tolleston_ninth_eb_raise: {momentary: true, description: Raise Ninth Av for the train on eb}
  tolleston_ninth_wb_raise: {momentary: true, description: Raise Ninth Av for the train on wb}
  tolleston_garfield_lower: {description: Garfield St lever down}
  tolleston_garfield_eb_raise: {momentary: true, description: Raise Garfield St for the train on eb}
  tolleston_garfield_wb_raise: {momentary: true, description: Raise Garfield St for the train on wb}
  tolleston_tenth_lower: {description: Tenth Av lever down}
  tolleston_tenth_eb_raise: {momentary: true, description: Raise Tenth Av for the train on eb}
  tolleston_tenth_wb_raise: {momentary: true, description: Raise Tenth Av for the train on wb}
  tolleston_grant_lower: {description: Grant St lever down}
  tolleston_grant_eb_raise: {momentary: true, description: Raise Grant St for the train on eb}
  tolleston_grant_wb_raise: {momentary: true, description: Raise Grant St for the train on wb}
  tolleston_eleventh_lower: {description: Eleventh Av lever down}
  tolleston_eleventh_eb_raise: {momentary: true, description: Raise Eleventh Av for the train on eb}
  tolleston_eleventh_wb_raise: {momentary: true, description: Raise Eleventh Av for the train on wb}

  ave17_thirteenth_lower: {description: Thirteenth Av lever down}
  ave17_thirteenth_eb_raise: {momentary: true, description: Raise Thirteenth Av for the train on eb}
  ave17_thirteenth_wb_raise: {momentary: true, description: Raise Thirteenth Av for the train on wb}
  ave17_fifteenth_lower: {description: Fifteenth Av lever down}
  ave17_fifteenth_eb_raise: {momentary: true, description: Raise Fifteenth Av for the train on eb}
  ave17_fifteenth_wb_raise: {momentary: true, description: Raise Fifteenth Av for the train on wb}
  ave17_seventeenth_lower: {description: Seventeenth Av lever down}
  ave17_seventeenth_eb_raise: {momentary: true, description: Raise Seventeenth Av for the train on eb}
  ave17_seventeenth_wb_raise: {momentary: true, description: Raise Seventeenth Av for the train on wb}
  ave17_jackson_st_lower: {description: Jackson St lever down}
  ave17_jackson_st_eb_raise: {momentary: true, description: Raise Jackson St for the train on eb}
  ave17_jackson_st_wb_raise: {momentary: true, description: Raise Jackson St for the train on wb}
  ave17_nineteenth_lower: {description: Nineteenth Av lever down}
  ave17_nineteenth_eb_raise: {momentary: true, description: Raise Nineteenth Av for the train on eb}
  ave17_nineteenth_wb_raise: {momentary: true, description: Raise Nineteenth Av for the train on wb}

  bwy_thirteenth_lower: {description: Thirteenth Av lever down}
  bwy_thirteenth_eb_raise: {momentary: true, description: Raise Thirteenth Av for the train on eb}
  bwy_thirteenth_wb_raise: {momentary: true, description: Raise Thirteenth Av for the train on wb}
  bwy_fifteenth_lower: {description: Fifteenth Av lever down}
  bwy_fifteenth_eb_raise: {momentary: true, description: Raise Fifteenth Av for the train on eb}
  bwy_fifteenth_wb_raise: {momentary: true, description: Raise Fifteenth Av for the train on wb}
  bwy_seventeenth_lower: {description: Seventeenth Av lever down}
  bwy_seventeenth_eb_raise: {momentary: true, description: Raise Seventeenth Av for the train on eb}
  bwy_seventeenth_wb_raise: {momentary: true, description: Raise Seventeenth Av for the train on wb}
  bwy_jackson_st_lower: {description: Jackson St lever down}
  bwy_jackson_st_eb_raise: {momentary: true, description: Raise Jackson St for the train on eb}
  bwy_jackson_st_wb_raise: {momentary: true, description: Raise Jackson St for the train on wb}
  bwy_nineteenth_lower: {description: Nineteenth Av lever down}
  bwy_nineteenth_eb_raise: {momentary: true, description: Raise Nineteenth Av for the train on eb}
  bwy_nineteenth_wb_raise: {momentary: true, description: Raise Nineteenth Av for the train on wb}
  bwy_adams_lower: {description: Adams St lever down}
  bwy_adams_eb_raise: {momentary: true, description: Raise Adams St for the train on eb}
  bwy_adams_wb_raise: {momentary: true, description: Raise Adams St for the train on wb}
  bwy_washington_lower: {description: Washington St lever down}
  bwy_washington_eb_raise: {momentary: true, description: Raise Washington St for the train on eb}
  bwy_washington_wb_raise: {momentary: true, description: Raise Washington St for the train on wb}
  bwy_broadway_lower: {description: Broadway lever down}
  bwy_broadway_eb_raise: {momentary: true, description: Raise Broadway for the train on eb}
  bwy_broadway_wb_raise: {momentary: true, description: Raise Broadway for the train on wb}
  bwy_twentyfirst_lower: {description: Twenty-first Av lever down}
  bwy_twentyfirst_eb_raise: {momentary: true, description: Raise Twenty-first Av for the train on eb}
  bwy_twentyfirst_wb_raise: {momentary: true, description: Raise Twenty-first Av for the train on wb}
  bwy_virginia_lower: {description: Virginia St lever down}
  bwy_virginia_eb_raise: {momentary: true, description: Raise Virginia St for the train on eb}
  bwy_virginia_wb_raise: {momentary: true, description: Raise Virginia St for the train on wb}
  bwy_transfer: {description: Broadway has control of Seventeenth Av's five crossings}
  bwy_retard: {description: Hold back Broadway's north gate}

serve:
  clarke_xr: {discrete_input: 0}
  fifth_xr: {discrete_input: 1}
  taft_xr: {discrete_input: 2}
  ninth_xr: {discrete_input: 3}
  garfield_xr: {discrete_input: 4}
  tenth_xr: {discrete_input: 5}
  grant_xr: {discrete_input: 6}
  eleventh_xr: {discrete_input: 7}
  thirteenth_xr: {discrete_input: 8}
  fifteenth_xr: {discrete_input: 9}
  seventeenth_xr: {discrete_input: 10}
  jackson_st_xr: {discrete_input: 11}
  nineteenth_xr: {discrete_input: 12}
  adams_xr: {discrete_input: 13}
  washington_xr: {discrete_input: 14}
  broadway_xr: {discrete_input: 15}
  twentyfirst_xr: {discrete_input: 16}
  virginia_xr: {discrete_input: 17}
  ac_power_on: {discrete_input: 18}
