format: 1
description: A shunt test. The logic sees each circuit of the main tracks where the layout has it.
covers: [C5]
each: {track: [t1, t2, t3]}
steps:
  - {fault: {failed_circuit: <track>_w9_tr}, for: 10ms, expect: "main.<track>.line[1].shunted AND main.<track>.line[1].west_end = -4150"}
  - {fault: {failed_circuit: <track>_w8_tr}, for: 10ms, expect: "main.<track>.line[2].shunted AND main.<track>.line[2].west_end = -3650"}
  - {fault: {failed_circuit: <track>_w7_tr}, for: 10ms, expect: "main.<track>.line[3].shunted AND main.<track>.line[3].west_end = -3150"}
  - {fault: {failed_circuit: <track>_w6_tr}, for: 10ms, expect: "main.<track>.line[4].shunted AND main.<track>.line[4].west_end = -2650"}
  - {fault: {failed_circuit: <track>_w5_tr}, for: 10ms, expect: "main.<track>.line[5].shunted AND main.<track>.line[5].west_end = -2150"}
  - {fault: {failed_circuit: <track>_w4_tr}, for: 10ms, expect: "main.<track>.line[6].shunted AND main.<track>.line[6].west_end = -1700"}
  - {fault: {failed_circuit: <track>_w3_tr}, for: 10ms, expect: "main.<track>.line[7].shunted AND main.<track>.line[7].west_end = -1250"}
  - {fault: {failed_circuit: <track>_w2_tr}, for: 10ms, expect: "main.<track>.line[8].shunted AND main.<track>.line[8].west_end = -850"}
  - {fault: {failed_circuit: <track>_w1_tr}, for: 10ms, expect: "main.<track>.line[9].shunted AND main.<track>.line[9].west_end = -450"}
  - {fault: {failed_circuit: <track>_west_island_tr}, for: 10ms, expect: "main.<track>.line[10].shunted AND main.<track>.line[10].west_end = -75"}
  - {fault: {failed_circuit: <track>_231dd_tr}, for: 10ms, expect: "main.<track>.line[11].shunted AND main.<track>.line[11].west_end = 30"}
  - {fault: {failed_circuit: <track>_wheaton_island_tr}, for: 10ms, expect: "main.<track>.line[12].shunted AND main.<track>.line[12].west_end = 350"}
  - {fault: {failed_circuit: <track>_231dc_tr}, for: 10ms, expect: "main.<track>.line[13].shunted AND main.<track>.line[13].west_end = 455"}
  - {fault: {failed_circuit: <track>_231db_tr}, for: 10ms, expect: "main.<track>.line[14].shunted AND main.<track>.line[14].west_end = 792"}
  - {fault: {failed_circuit: <track>_231da_tr}, for: 10ms, expect: "main.<track>.line[15].shunted AND main.<track>.line[15].west_end = 880"}
  - {fault: {failed_circuit: <track>_231d_tr}, for: 10ms, expect: "main.<track>.line[16].shunted AND main.<track>.line[16].west_end = 1232"}
  - {fault: {failed_circuit: <track>_231cc_tr}, for: 10ms, expect: "main.<track>.line[17].shunted AND main.<track>.line[17].west_end = 1400"}
  - {fault: {failed_circuit: <track>_231cb_tr}, for: 10ms, expect: "main.<track>.line[18].shunted AND main.<track>.line[18].west_end = 1600"}
  - {fault: {failed_circuit: <track>_231ca_tr}, for: 10ms, expect: "main.<track>.line[19].shunted AND main.<track>.line[19].west_end = 1760"}
  - {fault: {failed_circuit: <track>_231c_tr}, for: 10ms, expect: "main.<track>.line[20].shunted AND main.<track>.line[20].west_end = 2299"}
  - {fault: {failed_circuit: <track>_231bb_tr}, for: 10ms, expect: "main.<track>.line[21].shunted AND main.<track>.line[21].west_end = 2600"}
  - {fault: {failed_circuit: <track>_231ba_tr}, for: 10ms, expect: "main.<track>.line[22].shunted AND main.<track>.line[22].west_end = 2876"}
  - {fault: {failed_circuit: <track>_washington_island_tr}, for: 10ms, expect: "main.<track>.line[23].shunted AND main.<track>.line[23].west_end = 3476"}
  - {fault: {failed_circuit: <track>_e1_tr}, for: 10ms, expect: "main.<track>.line[24].shunted AND main.<track>.line[24].west_end = 3580"}
  - {fault: {failed_circuit: <track>_e2_tr}, for: 10ms, expect: "main.<track>.line[25].shunted AND main.<track>.line[25].west_end = 3915"}
  - {fault: {failed_circuit: <track>_chase_island_tr}, for: 10ms, expect: "main.<track>.line[26].shunted AND main.<track>.line[26].west_end = 4250"}
  - {fault: {failed_circuit: <track>_e3_tr}, for: 10ms, expect: "main.<track>.line[27].shunted AND main.<track>.line[27].west_end = 4354"}
  - {fault: {failed_circuit: <track>_e4_tr}, for: 10ms, expect: "main.<track>.line[28].shunted AND main.<track>.line[28].west_end = 4750"}
  - {fault: {failed_circuit: <track>_president_island_tr}, for: 10ms, expect: "main.<track>.line[29].shunted AND main.<track>.line[29].west_end = 5150"}
  - {fault: {failed_circuit: <track>_e5_tr}, for: 10ms, expect: "main.<track>.line[30].shunted AND main.<track>.line[30].west_end = 5254"}
  - {fault: {failed_circuit: <track>_e6_tr}, for: 10ms, expect: "main.<track>.line[31].shunted AND main.<track>.line[31].west_end = 5650"}
  - {fault: {failed_circuit: <track>_college_island_tr}, for: 10ms, expect: "main.<track>.line[32].shunted AND main.<track>.line[32].west_end = 6050"}
  - {fault: {failed_circuit: <track>_e7_tr}, for: 10ms, expect: "main.<track>.line[33].shunted AND main.<track>.line[33].west_end = 6154"}
  - {fault: {failed_circuit: <track>_e8_tr}, for: 10ms, expect: "main.<track>.line[34].shunted AND main.<track>.line[34].west_end = 6550"}
  - {fault: {failed_circuit: <track>_e9_tr}, for: 10ms, expect: "main.<track>.line[35].shunted AND main.<track>.line[35].west_end = 6950"}
  - {fault: {failed_circuit: <track>_e10_tr}, for: 10ms, expect: "main.<track>.line[36].shunted AND main.<track>.line[36].west_end = 7350"}
  - {fault: {failed_circuit: <track>_e11_tr}, for: 10ms, expect: "main.<track>.line[37].shunted AND main.<track>.line[37].west_end = 7800"}
  - {fault: {failed_circuit: <track>_e12_tr}, for: 10ms, expect: "main.<track>.line[38].shunted AND main.<track>.line[38].west_end = 8250"}
  - {fault: {failed_circuit: <track>_e13_tr}, for: 10ms, expect: "main.<track>.line[39].shunted AND main.<track>.line[39].west_end = 8750"}
  - {fault: {failed_circuit: <track>_e14_tr}, for: 10ms, expect: "main.<track>.line[40].shunted AND main.<track>.line[40].west_end = 9250"}
  - {fault: {failed_circuit: <track>_e15_tr}, for: 10ms, expect: "main.<track>.line[41].shunted AND main.<track>.line[41].west_end = 9750"}
