format: 1
description: A shunt test. The logic sees each circuit of the interurban tracks where the layout has it.
covers: [C5]
each: {track: [cae1, cae2]}
steps:
  - {fault: {failed_circuit: <track>_w5_tr}, for: 10ms, expect: "main.<track>.line[1].shunted AND main.<track>.line[1].west_end = -2500"}
  - {fault: {failed_circuit: <track>_w4_tr}, for: 10ms, expect: "main.<track>.line[2].shunted AND main.<track>.line[2].west_end = -2000"}
  - {fault: {failed_circuit: <track>_w3_tr}, for: 10ms, expect: "main.<track>.line[3].shunted AND main.<track>.line[3].west_end = -1470"}
  - {fault: {failed_circuit: <track>_w2_tr}, for: 10ms, expect: "main.<track>.line[4].shunted AND main.<track>.line[4].west_end = -1040"}
  - {fault: {failed_circuit: <track>_w1_tr}, for: 10ms, expect: "main.<track>.line[5].shunted AND main.<track>.line[5].west_end = -620"}
  - {fault: {failed_circuit: <track>_west_island_tr}, for: 10ms, expect: "main.<track>.line[6].shunted AND main.<track>.line[6].west_end = -120"}
  - {fault: {failed_circuit: <track>_e1_tr}, for: 10ms, expect: "main.<track>.line[7].shunted AND main.<track>.line[7].west_end = 30"}
  - {fault: {failed_circuit: <track>_e2_tr}, for: 10ms, expect: "main.<track>.line[8].shunted AND main.<track>.line[8].west_end = 230"}
  - {fault: {failed_circuit: <track>_wheaton_island_tr}, for: 10ms, expect: "main.<track>.line[9].shunted AND main.<track>.line[9].west_end = 350"}
  - {fault: {failed_circuit: <track>_e3_tr}, for: 10ms, expect: "main.<track>.line[10].shunted AND main.<track>.line[10].west_end = 455"}
  - {fault: {failed_circuit: <track>_hale_island_tr}, for: 10ms, expect: "main.<track>.line[11].shunted AND main.<track>.line[11].west_end = 776"}
  - {fault: {failed_circuit: <track>_e4_tr}, for: 10ms, expect: "main.<track>.line[12].shunted AND main.<track>.line[12].west_end = 880"}
  - {fault: {failed_circuit: <track>_main_st_island_tr}, for: 10ms, expect: "main.<track>.line[13].shunted AND main.<track>.line[13].west_end = 1264"}
  - {fault: {failed_circuit: <track>_e5_tr}, for: 10ms, expect: "main.<track>.line[14].shunted AND main.<track>.line[14].west_end = 1430"}
  - {fault: {failed_circuit: <track>_cross_island_tr}, for: 10ms, expect: "main.<track>.line[15].shunted AND main.<track>.line[15].west_end = 1628"}
  - {fault: {failed_circuit: <track>_e6_tr}, for: 10ms, expect: "main.<track>.line[16].shunted AND main.<track>.line[16].west_end = 1732"}
  - {fault: {failed_circuit: <track>_e7_tr}, for: 10ms, expect: "main.<track>.line[17].shunted AND main.<track>.line[17].west_end = 1850"}
  - {fault: {failed_circuit: <track>_e8_tr}, for: 10ms, expect: "main.<track>.line[18].shunted AND main.<track>.line[18].west_end = 2280"}
  - {fault: {failed_circuit: <track>_e9_tr}, for: 10ms, expect: "main.<track>.line[19].shunted AND main.<track>.line[19].west_end = 2770"}
  - {fault: {failed_circuit: <track>_e10_tr}, for: 10ms, expect: "main.<track>.line[20].shunted AND main.<track>.line[20].west_end = 3130"}
  - {fault: {failed_circuit: <track>_e11_tr}, for: 10ms, expect: "main.<track>.line[21].shunted AND main.<track>.line[21].west_end = 3630"}
