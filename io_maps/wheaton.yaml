format: 1
devices:
  rack: {protocol: modbus-tcp, host: 127.0.0.1, port: 15020, unit: 1, timeout: 100ms, stale_after: 300ms}

inputs:
  # t1, west to east
  t1_w9_tr: {device: rack, discrete_input: 0, description: Clear from -4150 to -3650 ft}
  t1_w8_tr: {device: rack, discrete_input: 1, description: Clear from -3650 to -3150 ft}
  t1_w7_tr: {device: rack, discrete_input: 2, description: Clear from -3150 to -2650 ft}
  t1_w6_tr: {device: rack, discrete_input: 3, description: Clear from -2650 to -2150 ft}
  t1_w5_tr: {device: rack, discrete_input: 4, description: Clear from -2150 to -1700 ft}
  t1_w4_tr: {device: rack, discrete_input: 5, description: Clear from -1700 to -1250 ft}
  t1_w3_tr: {device: rack, discrete_input: 6, description: Clear from -1250 to -850 ft}
  t1_w2_tr: {device: rack, discrete_input: 7, description: Clear from -850 to -450 ft}
  t1_w1_tr: {device: rack, discrete_input: 8, description: Clear from -450 to -75 ft}
  t1_west_island_tr: {device: rack, discrete_input: 9, description: Clear from -75 to 30 ft}
  t1_231dd_tr: {device: rack, discrete_input: 10, description: Clear from 30 to 350 ft}
  t1_wheaton_island_tr: {device: rack, discrete_input: 11, description: Clear from 350 to 455 ft}
  t1_231dc_tr: {device: rack, discrete_input: 12, description: Clear from 455 to 792 ft}
  t1_231db_tr: {device: rack, discrete_input: 13, description: Clear from 792 to 880 ft}
  t1_231da_tr: {device: rack, discrete_input: 14, description: Clear from 880 to 1232 ft}
  t1_231d_tr: {device: rack, discrete_input: 15, description: Clear from 1232 to 1400 ft}
  t1_231cc_tr: {device: rack, discrete_input: 16, description: Clear from 1400 to 1600 ft}
  t1_231cb_tr: {device: rack, discrete_input: 17, description: Clear from 1600 to 1760 ft}
  t1_231ca_tr: {device: rack, discrete_input: 18, description: Clear from 1760 to 2299 ft}
  t1_231c_tr: {device: rack, discrete_input: 19, description: Clear from 2299 to 2600 ft}
  t1_231bb_tr: {device: rack, discrete_input: 20, description: Clear from 2600 to 2876 ft}
  t1_231ba_tr: {device: rack, discrete_input: 21, description: Clear from 2876 to 3476 ft}
  t1_washington_island_tr: {device: rack, discrete_input: 22, description: Clear from 3476 to 3580 ft}
  t1_e1_tr: {device: rack, discrete_input: 23, description: Clear from 3580 to 3915 ft}
  t1_e2_tr: {device: rack, discrete_input: 24, description: Clear from 3915 to 4250 ft}
  t1_chase_island_tr: {device: rack, discrete_input: 25, description: Clear from 4250 to 4354 ft}
  t1_e3_tr: {device: rack, discrete_input: 26, description: Clear from 4354 to 4750 ft}
  t1_e4_tr: {device: rack, discrete_input: 27, description: Clear from 4750 to 5150 ft}
  t1_president_island_tr: {device: rack, discrete_input: 28, description: Clear from 5150 to 5254 ft}
  t1_e5_tr: {device: rack, discrete_input: 29, description: Clear from 5254 to 5650 ft}
  t1_e6_tr: {device: rack, discrete_input: 30, description: Clear from 5650 to 6050 ft}
  t1_college_island_tr: {device: rack, discrete_input: 31, description: Clear from 6050 to 6154 ft}
  t1_e7_tr: {device: rack, discrete_input: 32, description: Clear from 6154 to 6550 ft}
  t1_e8_tr: {device: rack, discrete_input: 33, description: Clear from 6550 to 6950 ft}
  t1_e9_tr: {device: rack, discrete_input: 34, description: Clear from 6950 to 7350 ft}
  t1_e10_tr: {device: rack, discrete_input: 35, description: Clear from 7350 to 7800 ft}
  t1_e11_tr: {device: rack, discrete_input: 36, description: Clear from 7800 to 8250 ft}
  t1_e12_tr: {device: rack, discrete_input: 37, description: Clear from 8250 to 8750 ft}
  t1_e13_tr: {device: rack, discrete_input: 38, description: Clear from 8750 to 9250 ft}
  t1_e14_tr: {device: rack, discrete_input: 39, description: Clear from 9250 to 9750 ft}
  t1_e15_tr: {device: rack, discrete_input: 40, description: Clear from 9750 to 10250 ft}

  # t2, west to east
  t2_w9_tr: {device: rack, discrete_input: 41, description: Clear from -4150 to -3650 ft}
  t2_w8_tr: {device: rack, discrete_input: 42, description: Clear from -3650 to -3150 ft}
  t2_w7_tr: {device: rack, discrete_input: 43, description: Clear from -3150 to -2650 ft}
  t2_w6_tr: {device: rack, discrete_input: 44, description: Clear from -2650 to -2150 ft}
  t2_w5_tr: {device: rack, discrete_input: 45, description: Clear from -2150 to -1700 ft}
  t2_w4_tr: {device: rack, discrete_input: 46, description: Clear from -1700 to -1250 ft}
  t2_w3_tr: {device: rack, discrete_input: 47, description: Clear from -1250 to -850 ft}
  t2_w2_tr: {device: rack, discrete_input: 48, description: Clear from -850 to -450 ft}
  t2_w1_tr: {device: rack, discrete_input: 49, description: Clear from -450 to -75 ft}
  t2_west_island_tr: {device: rack, discrete_input: 50, description: Clear from -75 to 30 ft}
  t2_231dd_tr: {device: rack, discrete_input: 51, description: Clear from 30 to 350 ft}
  t2_wheaton_island_tr: {device: rack, discrete_input: 52, description: Clear from 350 to 455 ft}
  t2_231dc_tr: {device: rack, discrete_input: 53, description: Clear from 455 to 792 ft}
  t2_231db_tr: {device: rack, discrete_input: 54, description: Clear from 792 to 880 ft}
  t2_231da_tr: {device: rack, discrete_input: 55, description: Clear from 880 to 1232 ft}
  t2_231d_tr: {device: rack, discrete_input: 56, description: Clear from 1232 to 1400 ft}
  t2_231cc_tr: {device: rack, discrete_input: 57, description: Clear from 1400 to 1600 ft}
  t2_231cb_tr: {device: rack, discrete_input: 58, description: Clear from 1600 to 1760 ft}
  t2_231ca_tr: {device: rack, discrete_input: 59, description: Clear from 1760 to 2299 ft}
  t2_231c_tr: {device: rack, discrete_input: 60, description: Clear from 2299 to 2600 ft}
  t2_231bb_tr: {device: rack, discrete_input: 61, description: Clear from 2600 to 2876 ft}
  t2_231ba_tr: {device: rack, discrete_input: 62, description: Clear from 2876 to 3476 ft}
  t2_washington_island_tr: {device: rack, discrete_input: 63, description: Clear from 3476 to 3580 ft}
  t2_e1_tr: {device: rack, discrete_input: 64, description: Clear from 3580 to 3915 ft}
  t2_e2_tr: {device: rack, discrete_input: 65, description: Clear from 3915 to 4250 ft}
  t2_chase_island_tr: {device: rack, discrete_input: 66, description: Clear from 4250 to 4354 ft}
  t2_e3_tr: {device: rack, discrete_input: 67, description: Clear from 4354 to 4750 ft}
  t2_e4_tr: {device: rack, discrete_input: 68, description: Clear from 4750 to 5150 ft}
  t2_president_island_tr: {device: rack, discrete_input: 69, description: Clear from 5150 to 5254 ft}
  t2_e5_tr: {device: rack, discrete_input: 70, description: Clear from 5254 to 5650 ft}
  t2_e6_tr: {device: rack, discrete_input: 71, description: Clear from 5650 to 6050 ft}
  t2_college_island_tr: {device: rack, discrete_input: 72, description: Clear from 6050 to 6154 ft}
  t2_e7_tr: {device: rack, discrete_input: 73, description: Clear from 6154 to 6550 ft}
  t2_e8_tr: {device: rack, discrete_input: 74, description: Clear from 6550 to 6950 ft}
  t2_e9_tr: {device: rack, discrete_input: 75, description: Clear from 6950 to 7350 ft}
  t2_e10_tr: {device: rack, discrete_input: 76, description: Clear from 7350 to 7800 ft}
  t2_e11_tr: {device: rack, discrete_input: 77, description: Clear from 7800 to 8250 ft}
  t2_e12_tr: {device: rack, discrete_input: 78, description: Clear from 8250 to 8750 ft}
  t2_e13_tr: {device: rack, discrete_input: 79, description: Clear from 8750 to 9250 ft}
  t2_e14_tr: {device: rack, discrete_input: 80, description: Clear from 9250 to 9750 ft}
  t2_e15_tr: {device: rack, discrete_input: 81, description: Clear from 9750 to 10250 ft}

  # t3, west to east
  t3_w9_tr: {device: rack, discrete_input: 82, description: Clear from -4150 to -3650 ft}
  t3_w8_tr: {device: rack, discrete_input: 83, description: Clear from -3650 to -3150 ft}
  t3_w7_tr: {device: rack, discrete_input: 84, description: Clear from -3150 to -2650 ft}
  t3_w6_tr: {device: rack, discrete_input: 85, description: Clear from -2650 to -2150 ft}
  t3_w5_tr: {device: rack, discrete_input: 86, description: Clear from -2150 to -1700 ft}
  t3_w4_tr: {device: rack, discrete_input: 87, description: Clear from -1700 to -1250 ft}
  t3_w3_tr: {device: rack, discrete_input: 88, description: Clear from -1250 to -850 ft}
  t3_w2_tr: {device: rack, discrete_input: 89, description: Clear from -850 to -450 ft}
  t3_w1_tr: {device: rack, discrete_input: 90, description: Clear from -450 to -75 ft}
  t3_west_island_tr: {device: rack, discrete_input: 91, description: Clear from -75 to 30 ft}
  t3_231dd_tr: {device: rack, discrete_input: 92, description: Clear from 30 to 350 ft}
  t3_wheaton_island_tr: {device: rack, discrete_input: 93, description: Clear from 350 to 455 ft}
  t3_231dc_tr: {device: rack, discrete_input: 94, description: Clear from 455 to 792 ft}
  t3_231db_tr: {device: rack, discrete_input: 95, description: Clear from 792 to 880 ft}
  t3_231da_tr: {device: rack, discrete_input: 96, description: Clear from 880 to 1232 ft}
  t3_231d_tr: {device: rack, discrete_input: 97, description: Clear from 1232 to 1400 ft}
  t3_231cc_tr: {device: rack, discrete_input: 98, description: Clear from 1400 to 1600 ft}
  t3_231cb_tr: {device: rack, discrete_input: 99, description: Clear from 1600 to 1760 ft}
  t3_231ca_tr: {device: rack, discrete_input: 100, description: Clear from 1760 to 2299 ft}
  t3_231c_tr: {device: rack, discrete_input: 101, description: Clear from 2299 to 2600 ft}
  t3_231bb_tr: {device: rack, discrete_input: 102, description: Clear from 2600 to 2876 ft}
  t3_231ba_tr: {device: rack, discrete_input: 103, description: Clear from 2876 to 3476 ft}
  t3_washington_island_tr: {device: rack, discrete_input: 104, description: Clear from 3476 to 3580 ft}
  t3_e1_tr: {device: rack, discrete_input: 105, description: Clear from 3580 to 3915 ft}
  t3_e2_tr: {device: rack, discrete_input: 106, description: Clear from 3915 to 4250 ft}
  t3_chase_island_tr: {device: rack, discrete_input: 107, description: Clear from 4250 to 4354 ft}
  t3_e3_tr: {device: rack, discrete_input: 108, description: Clear from 4354 to 4750 ft}
  t3_e4_tr: {device: rack, discrete_input: 109, description: Clear from 4750 to 5150 ft}
  t3_president_island_tr: {device: rack, discrete_input: 110, description: Clear from 5150 to 5254 ft}
  t3_e5_tr: {device: rack, discrete_input: 111, description: Clear from 5254 to 5650 ft}
  t3_e6_tr: {device: rack, discrete_input: 112, description: Clear from 5650 to 6050 ft}
  t3_college_island_tr: {device: rack, discrete_input: 113, description: Clear from 6050 to 6154 ft}
  t3_e7_tr: {device: rack, discrete_input: 114, description: Clear from 6154 to 6550 ft}
  t3_e8_tr: {device: rack, discrete_input: 115, description: Clear from 6550 to 6950 ft}
  t3_e9_tr: {device: rack, discrete_input: 116, description: Clear from 6950 to 7350 ft}
  t3_e10_tr: {device: rack, discrete_input: 117, description: Clear from 7350 to 7800 ft}
  t3_e11_tr: {device: rack, discrete_input: 118, description: Clear from 7800 to 8250 ft}
  t3_e12_tr: {device: rack, discrete_input: 119, description: Clear from 8250 to 8750 ft}
  t3_e13_tr: {device: rack, discrete_input: 120, description: Clear from 8750 to 9250 ft}
  t3_e14_tr: {device: rack, discrete_input: 121, description: Clear from 9250 to 9750 ft}
  t3_e15_tr: {device: rack, discrete_input: 122, description: Clear from 9750 to 10250 ft}

  # cae1, west to east
  cae1_w5_tr: {device: rack, discrete_input: 123, description: Clear from -2500 to -2000 ft}
  cae1_w4_tr: {device: rack, discrete_input: 124, description: Clear from -2000 to -1470 ft}
  cae1_w3_tr: {device: rack, discrete_input: 125, description: Clear from -1470 to -1040 ft}
  cae1_w2_tr: {device: rack, discrete_input: 126, description: Clear from -1040 to -620 ft}
  cae1_w1_tr: {device: rack, discrete_input: 127, description: Clear from -620 to -120 ft}
  cae1_west_island_tr: {device: rack, discrete_input: 128, description: Clear from -120 to 30 ft}
  cae1_e1_tr: {device: rack, discrete_input: 129, description: Clear from 30 to 230 ft}
  cae1_e2_tr: {device: rack, discrete_input: 130, description: Clear from 230 to 350 ft}
  cae1_wheaton_island_tr: {device: rack, discrete_input: 131, description: Clear from 350 to 455 ft}
  cae1_e3_tr: {device: rack, discrete_input: 132, description: Clear from 455 to 776 ft}
  cae1_hale_island_tr: {device: rack, discrete_input: 133, description: Clear from 776 to 880 ft}
  cae1_e4_tr: {device: rack, discrete_input: 134, description: Clear from 880 to 1264 ft}
  cae1_main_st_island_tr: {device: rack, discrete_input: 135, description: Clear from 1264 to 1430 ft}
  cae1_e5_tr: {device: rack, discrete_input: 136, description: Clear from 1430 to 1628 ft}
  cae1_cross_island_tr: {device: rack, discrete_input: 137, description: Clear from 1628 to 1732 ft}
  cae1_e6_tr: {device: rack, discrete_input: 138, description: Clear from 1732 to 1850 ft}
  cae1_e7_tr: {device: rack, discrete_input: 139, description: Clear from 1850 to 2280 ft}
  cae1_e8_tr: {device: rack, discrete_input: 140, description: Clear from 2280 to 2770 ft}
  cae1_e9_tr: {device: rack, discrete_input: 141, description: Clear from 2770 to 3130 ft}
  cae1_e10_tr: {device: rack, discrete_input: 142, description: Clear from 3130 to 3630 ft}
  cae1_e11_tr: {device: rack, discrete_input: 143, description: Clear from 3630 to 4130 ft}

  # cae2, west to east
  cae2_w5_tr: {device: rack, discrete_input: 144, description: Clear from -2500 to -2000 ft}
  cae2_w4_tr: {device: rack, discrete_input: 145, description: Clear from -2000 to -1470 ft}
  cae2_w3_tr: {device: rack, discrete_input: 146, description: Clear from -1470 to -1040 ft}
  cae2_w2_tr: {device: rack, discrete_input: 147, description: Clear from -1040 to -620 ft}
  cae2_w1_tr: {device: rack, discrete_input: 148, description: Clear from -620 to -120 ft}
  cae2_west_island_tr: {device: rack, discrete_input: 149, description: Clear from -120 to 30 ft}
  cae2_e1_tr: {device: rack, discrete_input: 150, description: Clear from 30 to 230 ft}
  cae2_e2_tr: {device: rack, discrete_input: 151, description: Clear from 230 to 350 ft}
  cae2_wheaton_island_tr: {device: rack, discrete_input: 152, description: Clear from 350 to 455 ft}
  cae2_e3_tr: {device: rack, discrete_input: 153, description: Clear from 455 to 776 ft}
  cae2_hale_island_tr: {device: rack, discrete_input: 154, description: Clear from 776 to 880 ft}
  cae2_e4_tr: {device: rack, discrete_input: 155, description: Clear from 880 to 1264 ft}
  cae2_main_st_island_tr: {device: rack, discrete_input: 156, description: Clear from 1264 to 1430 ft}
  cae2_e5_tr: {device: rack, discrete_input: 157, description: Clear from 1430 to 1628 ft}
  cae2_cross_island_tr: {device: rack, discrete_input: 158, description: Clear from 1628 to 1732 ft}
  cae2_e6_tr: {device: rack, discrete_input: 159, description: Clear from 1732 to 1850 ft}
  cae2_e7_tr: {device: rack, discrete_input: 160, description: Clear from 1850 to 2280 ft}
  cae2_e8_tr: {device: rack, discrete_input: 161, description: Clear from 2280 to 2770 ft}
  cae2_e9_tr: {device: rack, discrete_input: 162, description: Clear from 2770 to 3130 ft}
  cae2_e10_tr: {device: rack, discrete_input: 163, description: Clear from 3130 to 3630 ft}
  cae2_e11_tr: {device: rack, discrete_input: 164, description: Clear from 3630 to 4130 ft}

  # The platform
  platform_raise: {device: rack, discrete_input: 165, description: Platform raise button}
  platform_lower: {device: rack, discrete_input: 166, description: Platform lower button}

  # West St
  west_gate_up: {device: rack, discrete_input: 167, description: West St gates up}
  west_gate_down: {device: rack, discrete_input: 168, description: West St gates down}
  west_t1_crew_raise: {device: rack, discrete_input: 169, description: Crew raise button}
  west_t1_crew_lower: {device: rack, discrete_input: 170, description: Crew lower button}
  west_t2_crew_raise: {device: rack, discrete_input: 171, description: Crew raise button}
  west_t2_crew_lower: {device: rack, discrete_input: 172, description: Crew lower button}
  west_t3_crew_raise: {device: rack, discrete_input: 173, description: Crew raise button}
  west_t3_crew_lower: {device: rack, discrete_input: 174, description: Crew lower button}
  west_cae1_crew_raise: {device: rack, discrete_input: 175, description: Crew raise button}
  west_cae1_crew_lower: {device: rack, discrete_input: 176, description: Crew lower button}
  west_cae2_crew_raise: {device: rack, discrete_input: 177, description: Crew raise button}
  west_cae2_crew_lower: {device: rack, discrete_input: 178, description: Crew lower button}

  # Wheaton St
  wheaton_gate_up: {device: rack, discrete_input: 179, description: Wheaton St gates up}
  wheaton_gate_down: {device: rack, discrete_input: 180, description: Wheaton St gates down}
  wheaton_t1_crew_raise: {device: rack, discrete_input: 181, description: Crew raise button}
  wheaton_t1_crew_lower: {device: rack, discrete_input: 182, description: Crew lower button}
  wheaton_t2_crew_raise: {device: rack, discrete_input: 183, description: Crew raise button}
  wheaton_t2_crew_lower: {device: rack, discrete_input: 184, description: Crew lower button}
  wheaton_t3_crew_raise: {device: rack, discrete_input: 185, description: Crew raise button}
  wheaton_t3_crew_lower: {device: rack, discrete_input: 186, description: Crew lower button}
  wheaton_cae1_crew_raise: {device: rack, discrete_input: 187, description: Crew raise button}
  wheaton_cae1_crew_lower: {device: rack, discrete_input: 188, description: Crew lower button}
  wheaton_cae2_crew_raise: {device: rack, discrete_input: 189, description: Crew raise button}
  wheaton_cae2_crew_lower: {device: rack, discrete_input: 190, description: Crew lower button}

  # Hale St
  hale_gate_up: {device: rack, discrete_input: 191, description: Hale St gates up}
  hale_gate_down: {device: rack, discrete_input: 192, description: Hale St gates down}
  hale_sidewalk_gate_up: {device: rack, discrete_input: 193, description: Hale St sidewalk gates up}
  hale_sidewalk_gate_down: {device: rack, discrete_input: 194, description: Hale St sidewalk gates down}
  hale_t1_crew_raise: {device: rack, discrete_input: 195, description: Crew raise button}
  hale_t1_crew_lower: {device: rack, discrete_input: 196, description: Crew lower button}
  hale_t2_crew_raise: {device: rack, discrete_input: 197, description: Crew raise button}
  hale_t2_crew_lower: {device: rack, discrete_input: 198, description: Crew lower button}
  hale_t3_crew_raise: {device: rack, discrete_input: 199, description: Crew raise button}
  hale_t3_crew_lower: {device: rack, discrete_input: 200, description: Crew lower button}
  hale_cae1_crew_raise: {device: rack, discrete_input: 201, description: Crew raise button}
  hale_cae1_crew_lower: {device: rack, discrete_input: 202, description: Crew lower button}
  hale_cae2_crew_raise: {device: rack, discrete_input: 203, description: Crew raise button}
  hale_cae2_crew_lower: {device: rack, discrete_input: 204, description: Crew lower button}

  # Main St
  main_st_gate_up: {device: rack, discrete_input: 205, description: Main St gates up}
  main_st_gate_down: {device: rack, discrete_input: 206, description: Main St gates down}
  main_st_sidewalk_gate_up: {device: rack, discrete_input: 207, description: Main St sidewalk gates up}
  main_st_sidewalk_gate_down: {device: rack, discrete_input: 208, description: Main St sidewalk gates down}
  main_st_t1_crew_raise: {device: rack, discrete_input: 209, description: Crew raise button}
  main_st_t1_crew_lower: {device: rack, discrete_input: 210, description: Crew lower button}
  main_st_t2_crew_raise: {device: rack, discrete_input: 211, description: Crew raise button}
  main_st_t2_crew_lower: {device: rack, discrete_input: 212, description: Crew lower button}
  main_st_t3_crew_raise: {device: rack, discrete_input: 213, description: Crew raise button}
  main_st_t3_crew_lower: {device: rack, discrete_input: 214, description: Crew lower button}
  main_st_cae1_crew_raise: {device: rack, discrete_input: 215, description: Crew raise button}
  main_st_cae1_crew_lower: {device: rack, discrete_input: 216, description: Crew lower button}
  main_st_cae2_crew_raise: {device: rack, discrete_input: 217, description: Crew raise button}
  main_st_cae2_crew_lower: {device: rack, discrete_input: 218, description: Crew lower button}

  # Cross St
  cross_gate_up: {device: rack, discrete_input: 219, description: Cross St gates up}
  cross_gate_down: {device: rack, discrete_input: 220, description: Cross St gates down}
  cross_t1_crew_raise: {device: rack, discrete_input: 221, description: Crew raise button}
  cross_t1_crew_lower: {device: rack, discrete_input: 222, description: Crew lower button}
  cross_t2_crew_raise: {device: rack, discrete_input: 223, description: Crew raise button}
  cross_t2_crew_lower: {device: rack, discrete_input: 224, description: Crew lower button}
  cross_t3_crew_raise: {device: rack, discrete_input: 225, description: Crew raise button}
  cross_t3_crew_lower: {device: rack, discrete_input: 226, description: Crew lower button}
  cross_cae1_crew_raise: {device: rack, discrete_input: 227, description: Crew raise button}
  cross_cae1_crew_lower: {device: rack, discrete_input: 228, description: Crew lower button}
  cross_cae2_crew_raise: {device: rack, discrete_input: 229, description: Crew raise button}
  cross_cae2_crew_lower: {device: rack, discrete_input: 230, description: Crew lower button}

  # Washington St
  washington_gate_up: {device: rack, discrete_input: 231, description: Washington St gates up}
  washington_gate_down: {device: rack, discrete_input: 232, description: Washington St gates down}
  washington_t1_crew_raise: {device: rack, discrete_input: 233, description: Crew raise button}
  washington_t1_crew_lower: {device: rack, discrete_input: 234, description: Crew lower button}
  washington_t2_crew_raise: {device: rack, discrete_input: 235, description: Crew raise button}
  washington_t2_crew_lower: {device: rack, discrete_input: 236, description: Crew lower button}
  washington_t3_crew_raise: {device: rack, discrete_input: 237, description: Crew raise button}
  washington_t3_crew_lower: {device: rack, discrete_input: 238, description: Crew lower button}

  # Chase St
  chase_gate_up: {device: rack, discrete_input: 239, description: Chase St gates up}
  chase_gate_down: {device: rack, discrete_input: 240, description: Chase St gates down}
  chase_t1_crew_raise: {device: rack, discrete_input: 241, description: Crew raise button}
  chase_t1_crew_lower: {device: rack, discrete_input: 242, description: Crew lower button}
  chase_t2_crew_raise: {device: rack, discrete_input: 243, description: Crew raise button}
  chase_t2_crew_lower: {device: rack, discrete_input: 244, description: Crew lower button}
  chase_t3_crew_raise: {device: rack, discrete_input: 245, description: Crew raise button}
  chase_t3_crew_lower: {device: rack, discrete_input: 246, description: Crew lower button}

  # President St
  president_gate_up: {device: rack, discrete_input: 247, description: President St gates up}
  president_gate_down: {device: rack, discrete_input: 248, description: President St gates down}
  president_t1_crew_raise: {device: rack, discrete_input: 249, description: Crew raise button}
  president_t1_crew_lower: {device: rack, discrete_input: 250, description: Crew lower button}
  president_t2_crew_raise: {device: rack, discrete_input: 251, description: Crew raise button}
  president_t2_crew_lower: {device: rack, discrete_input: 252, description: Crew lower button}
  president_t3_crew_raise: {device: rack, discrete_input: 253, description: Crew raise button}
  president_t3_crew_lower: {device: rack, discrete_input: 254, description: Crew lower button}

  # College Av
  college_gate_up: {device: rack, discrete_input: 255, description: College Av gates up}
  college_gate_down: {device: rack, discrete_input: 256, description: College Av gates down}
  college_t1_crew_raise: {device: rack, discrete_input: 257, description: Crew raise button}
  college_t1_crew_lower: {device: rack, discrete_input: 258, description: Crew lower button}
  college_t2_crew_raise: {device: rack, discrete_input: 259, description: Crew raise button}
  college_t2_crew_lower: {device: rack, discrete_input: 260, description: Crew lower button}
  college_t3_crew_raise: {device: rack, discrete_input: 261, description: Crew raise button}
  college_t3_crew_lower: {device: rack, discrete_input: 262, description: Crew lower button}

outputs:
  # West St
  west_xr: {device: rack, coil: 0, description: West St crossing relay (TRUE for no warning)}
  west_lamp_a: {device: rack, coil: 1, safe: true, description: First flashing lamp}
  west_lamp_b: {device: rack, coil: 2, safe: true, description: Second flashing lamp}
  west_bell: {device: rack, coil: 3, description: Bell}
  west_gate_hold: {device: rack, coil: 4, description: Holds up the two short arms}
  west_gate_alarm: {device: rack, coil: 5, safe: true, alarm: true, priority: high, description: West St gates are out of position}

  # Wheaton St
  wheaton_xr: {device: rack, coil: 6, description: Wheaton St crossing relay (TRUE for no warning)}
  wheaton_lamp_a: {device: rack, coil: 7, safe: true, description: First flashing lamp}
  wheaton_lamp_b: {device: rack, coil: 8, safe: true, description: Second flashing lamp}
  wheaton_bell: {device: rack, coil: 9, description: Bell}
  wheaton_gate_hold: {device: rack, coil: 10, description: Holds up the two short arms}
  wheaton_gate_alarm: {device: rack, coil: 11, safe: true, alarm: true, priority: high, description: Wheaton St gates are out of position}

  # Hale St
  hale_xr: {device: rack, coil: 12, description: Hale St crossing relay (TRUE for no warning)}
  hale_lamp_a: {device: rack, coil: 13, safe: true, description: First flashing lamp}
  hale_lamp_b: {device: rack, coil: 14, safe: true, description: Second flashing lamp}
  hale_bell: {device: rack, coil: 15, description: Bell}
  hale_gate_hold: {device: rack, coil: 16, description: Holds up the two entry gates}
  hale_sidewalk_gate_hold: {device: rack, coil: 17, description: Holds up the four sidewalk gates}
  hale_gate_alarm: {device: rack, coil: 18, safe: true, alarm: true, priority: high, description: Hale St gates are out of position}

  # Main St
  main_st_xr: {device: rack, coil: 19, description: Main St crossing relay (TRUE for no warning)}
  main_st_lamp_a: {device: rack, coil: 20, safe: true, description: First flashing lamp}
  main_st_lamp_b: {device: rack, coil: 21, safe: true, description: Second flashing lamp}
  main_st_bell: {device: rack, coil: 22, description: Bell}
  main_st_gate_hold: {device: rack, coil: 23, description: Holds up the two entry gates}
  main_st_sidewalk_gate_hold: {device: rack, coil: 24, description: Holds up the four sidewalk gates}
  main_st_gate_alarm: {device: rack, coil: 25, safe: true, alarm: true, priority: high, description: Main St gates are out of position}

  # Cross St
  cross_xr: {device: rack, coil: 26, description: Cross St crossing relay (TRUE for no warning)}
  cross_lamp_a: {device: rack, coil: 27, safe: true, description: First flashing lamp}
  cross_lamp_b: {device: rack, coil: 28, safe: true, description: Second flashing lamp}
  cross_bell: {device: rack, coil: 29, description: Bell}
  cross_gate_hold: {device: rack, coil: 30, description: Holds up the two short arms}
  cross_gate_alarm: {device: rack, coil: 31, safe: true, alarm: true, priority: high, description: Cross St gates are out of position}

  # Washington St
  washington_xr: {device: rack, coil: 32, description: Washington St crossing relay (TRUE for no warning)}
  washington_lamp_a: {device: rack, coil: 33, safe: true, description: First flashing lamp}
  washington_lamp_b: {device: rack, coil: 34, safe: true, description: Second flashing lamp}
  washington_bell: {device: rack, coil: 35, description: Bell}
  washington_gate_hold: {device: rack, coil: 36, description: Holds up the two short arms}
  washington_gate_alarm: {device: rack, coil: 37, safe: true, alarm: true, priority: high, description: Washington St gates are out of position}

  # Chase St
  chase_xr: {device: rack, coil: 38, description: Chase St crossing relay (TRUE for no warning)}
  chase_lamp_a: {device: rack, coil: 39, safe: true, description: First flashing lamp}
  chase_lamp_b: {device: rack, coil: 40, safe: true, description: Second flashing lamp}
  chase_bell: {device: rack, coil: 41, description: Bell}
  chase_gate_hold: {device: rack, coil: 42, description: Holds up the two short arms}
  chase_gate_alarm: {device: rack, coil: 43, safe: true, alarm: true, priority: high, description: Chase St gates are out of position}

  # President St
  president_xr: {device: rack, coil: 44, description: President St crossing relay (TRUE for no warning)}
  president_lamp_a: {device: rack, coil: 45, safe: true, description: First flashing lamp}
  president_lamp_b: {device: rack, coil: 46, safe: true, description: Second flashing lamp}
  president_bell: {device: rack, coil: 47, description: Bell}
  president_gate_hold: {device: rack, coil: 48, description: Holds up the two short arms}
  president_gate_alarm: {device: rack, coil: 49, safe: true, alarm: true, priority: high, description: President St gates are out of position}

  # College Av
  college_xr: {device: rack, coil: 50, description: College Av crossing relay (TRUE for no warning)}
  college_lamp_a: {device: rack, coil: 51, safe: true, description: First flashing lamp}
  college_lamp_b: {device: rack, coil: 52, safe: true, description: Second flashing lamp}
  college_bell: {device: rack, coil: 53, description: Bell}
  college_gate_hold: {device: rack, coil: 54, description: Holds up the two short arms}
  college_gate_alarm: {device: rack, coil: 55, safe: true, alarm: true, priority: high, description: College Av gates are out of position}

  # Lamps beside the raise buttons
  platform_raise_refused: {device: rack, coil: 56, description: The platform raise button was refused}
  west_raise_refused: {device: rack, coil: 57, description: A raise button at West St was refused}
  wheaton_raise_refused: {device: rack, coil: 58, description: A raise button at Wheaton St was refused}
  hale_raise_refused: {device: rack, coil: 59, description: A raise button at Hale St was refused}
  main_st_raise_refused: {device: rack, coil: 60, description: A raise button at Main St was refused}
  cross_raise_refused: {device: rack, coil: 61, description: A raise button at Cross St was refused}
  washington_raise_refused: {device: rack, coil: 62, description: A raise button at Washington St was refused}
  chase_raise_refused: {device: rack, coil: 63, description: A raise button at Chase St was refused}
  president_raise_refused: {device: rack, coil: 64, description: A raise button at President St was refused}
  college_raise_refused: {device: rack, coil: 65, description: A raise button at College Av was refused}

  # Cut-outs that may have been forgotten
  west_cut_out_alarm: {device: rack, coil: 66, alarm: true, description: West St has had a train cut out for 15 min}
  wheaton_cut_out_alarm: {device: rack, coil: 67, alarm: true, description: Wheaton St has had a train cut out for 15 min}
  hale_cut_out_alarm: {device: rack, coil: 68, alarm: true, description: Hale St has had a train cut out for 15 min}
  main_st_cut_out_alarm: {device: rack, coil: 69, alarm: true, description: Main St has had a train cut out for 15 min}
  cross_cut_out_alarm: {device: rack, coil: 70, alarm: true, description: Cross St has had a train cut out for 15 min}
  washington_cut_out_alarm: {device: rack, coil: 71, alarm: true, description: Washington St has had a train cut out for 15 min}
  chase_cut_out_alarm: {device: rack, coil: 72, alarm: true, description: Chase St has had a train cut out for 15 min}
  president_cut_out_alarm: {device: rack, coil: 73, alarm: true, description: President St has had a train cut out for 15 min}
  college_cut_out_alarm: {device: rack, coil: 74, alarm: true, description: College Av has had a train cut out for 15 min}

serve:
  west_xr: {discrete_input: 0}
  wheaton_xr: {discrete_input: 1}
  hale_xr: {discrete_input: 2}
  main_st_xr: {discrete_input: 3}
  cross_xr: {discrete_input: 4}
  washington_xr: {discrete_input: 5}
  chase_xr: {discrete_input: 6}
  president_xr: {discrete_input: 7}
  college_xr: {discrete_input: 8}
  west_gate_alarm: {discrete_input: 10}
  wheaton_gate_alarm: {discrete_input: 11}
  hale_gate_alarm: {discrete_input: 12}
  main_st_gate_alarm: {discrete_input: 13}
  cross_gate_alarm: {discrete_input: 14}
  washington_gate_alarm: {discrete_input: 15}
  chase_gate_alarm: {discrete_input: 16}
  president_gate_alarm: {discrete_input: 17}
  college_gate_alarm: {discrete_input: 18}
  west_cut_out_alarm: {discrete_input: 20}
  wheaton_cut_out_alarm: {discrete_input: 21}
  hale_cut_out_alarm: {discrete_input: 22}
  main_st_cut_out_alarm: {discrete_input: 23}
  cross_cut_out_alarm: {discrete_input: 24}
  washington_cut_out_alarm: {discrete_input: 25}
  chase_cut_out_alarm: {discrete_input: 26}
  president_cut_out_alarm: {discrete_input: 27}
  college_cut_out_alarm: {discrete_input: 28}
