VAR_GLOBAL
  eb, wb : TRACK_LINE;
END_VAR

(* Follows the trains on both tracks, before the crossings are worked. *)
PROGRAM tracks
VAR
  eb_tracker, wb_tracker : TRAIN_TRACKER := (COUNT := CIRCUITS, JOINT := JOINTS);
END_VAR
  (* Track relays, west to east. plan.st has their positions. *)
  eb_tracker.TR[1] := eb_01_tr;                   wb_tracker.TR[1] := wb_01_tr;
  eb_tracker.TR[2] := eb_02_tr;                   wb_tracker.TR[2] := wb_02_tr;
  eb_tracker.TR[3] := eb_03_tr;                   wb_tracker.TR[3] := wb_03_tr;
  eb_tracker.TR[4] := eb_04_tr;                   wb_tracker.TR[4] := wb_04_tr;
  eb_tracker.TR[5] := eb_clarke_island_tr;        wb_tracker.TR[5] := wb_clarke_island_tr;
  eb_tracker.TR[6] := eb_06_tr;                   wb_tracker.TR[6] := wb_06_tr;
  eb_tracker.TR[7] := eb_07_tr;                   wb_tracker.TR[7] := wb_07_tr;
  eb_tracker.TR[8] := eb_08_tr;                   wb_tracker.TR[8] := wb_08_tr;
  eb_tracker.TR[9] := eb_09_tr;                   wb_tracker.TR[9] := wb_09_tr;
  eb_tracker.TR[10] := eb_10_tr;                  wb_tracker.TR[10] := wb_10_tr;
  eb_tracker.TR[11] := eb_11_tr;                  wb_tracker.TR[11] := wb_11_tr;
  eb_tracker.TR[12] := eb_12_tr;                  wb_tracker.TR[12] := wb_12_tr;
  eb_tracker.TR[13] := eb_fifth_island_tr;        wb_tracker.TR[13] := wb_fifth_island_tr;
  eb_tracker.TR[14] := eb_14_tr;                  wb_tracker.TR[14] := wb_14_tr;
  eb_tracker.TR[15] := eb_taft_island_tr;         wb_tracker.TR[15] := wb_taft_island_tr;
  eb_tracker.TR[16] := eb_16_tr;                  wb_tracker.TR[16] := wb_16_tr;
  eb_tracker.TR[17] := eb_17_tr;                  wb_tracker.TR[17] := wb_17_tr;
  eb_tracker.TR[18] := eb_18_tr;                  wb_tracker.TR[18] := wb_18_tr;
  eb_tracker.TR[19] := eb_19_tr;                  wb_tracker.TR[19] := wb_19_tr;
  eb_tracker.TR[20] := eb_ninth_island_tr;        wb_tracker.TR[20] := wb_ninth_island_tr;
  eb_tracker.TR[21] := eb_21_tr;                  wb_tracker.TR[21] := wb_21_tr;
  eb_tracker.TR[22] := eb_garfield_island_tr;     wb_tracker.TR[22] := wb_garfield_island_tr;
  eb_tracker.TR[23] := eb_23_tr;                  wb_tracker.TR[23] := wb_23_tr;
  eb_tracker.TR[24] := eb_tenth_island_tr;        wb_tracker.TR[24] := wb_tenth_island_tr;
  eb_tracker.TR[25] := eb_25_tr;                  wb_tracker.TR[25] := wb_25_tr;
  eb_tracker.TR[26] := eb_grant_island_tr;        wb_tracker.TR[26] := wb_grant_island_tr;
  eb_tracker.TR[27] := eb_27_tr;                  wb_tracker.TR[27] := wb_27_tr;
  eb_tracker.TR[28] := eb_eleventh_island_tr;     wb_tracker.TR[28] := wb_eleventh_island_tr;
  eb_tracker.TR[29] := eb_29_tr;                  wb_tracker.TR[29] := wb_29_tr;
  eb_tracker.TR[30] := eb_30_tr;                  wb_tracker.TR[30] := wb_30_tr;
  eb_tracker.TR[31] := eb_31_tr;                  wb_tracker.TR[31] := wb_31_tr;
  eb_tracker.TR[32] := eb_thirteenth_island_tr;   wb_tracker.TR[32] := wb_thirteenth_island_tr;
  eb_tracker.TR[33] := eb_33_tr;                  wb_tracker.TR[33] := wb_33_tr;
  eb_tracker.TR[34] := eb_fifteenth_island_tr;    wb_tracker.TR[34] := wb_fifteenth_island_tr;
  eb_tracker.TR[35] := eb_35_tr;                  wb_tracker.TR[35] := wb_35_tr;
  eb_tracker.TR[36] := eb_seventeenth_island_tr;  wb_tracker.TR[36] := wb_seventeenth_island_tr;
  eb_tracker.TR[37] := eb_37_tr;                  wb_tracker.TR[37] := wb_37_tr;
  eb_tracker.TR[38] := eb_jackson_st_island_tr;   wb_tracker.TR[38] := wb_jackson_st_island_tr;
  eb_tracker.TR[39] := eb_39_tr;                  wb_tracker.TR[39] := wb_39_tr;
  eb_tracker.TR[40] := eb_nineteenth_island_tr;   wb_tracker.TR[40] := wb_nineteenth_island_tr;
  eb_tracker.TR[41] := eb_41_tr;                  wb_tracker.TR[41] := wb_41_tr;
  eb_tracker.TR[42] := eb_adams_island_tr;        wb_tracker.TR[42] := wb_adams_island_tr;
  eb_tracker.TR[43] := eb_43_tr;                  wb_tracker.TR[43] := wb_43_tr;
  eb_tracker.TR[44] := eb_washington_island_tr;   wb_tracker.TR[44] := wb_washington_island_tr;
  eb_tracker.TR[45] := eb_45_tr;                  wb_tracker.TR[45] := wb_45_tr;
  eb_tracker.TR[46] := eb_broadway_island_tr;     wb_tracker.TR[46] := wb_broadway_island_tr;
  eb_tracker.TR[47] := eb_47_tr;                  wb_tracker.TR[47] := wb_47_tr;
  eb_tracker.TR[48] := eb_twentyfirst_island_tr;  wb_tracker.TR[48] := wb_twentyfirst_island_tr;
  eb_tracker.TR[49] := eb_49_tr;                  wb_tracker.TR[49] := wb_49_tr;
  eb_tracker.TR[50] := eb_50_tr;                  wb_tracker.TR[50] := wb_50_tr;
  eb_tracker.TR[51] := eb_virginia_island_tr;     wb_tracker.TR[51] := wb_virginia_island_tr;
  eb_tracker.TR[52] := eb_52_tr;                  wb_tracker.TR[52] := wb_52_tr;
  eb_tracker.TR[53] := eb_53_tr;                  wb_tracker.TR[53] := wb_53_tr;
  eb_tracker.TR[54] := eb_54_tr;                  wb_tracker.TR[54] := wb_54_tr;
  eb_tracker.TR[55] := eb_55_tr;                  wb_tracker.TR[55] := wb_55_tr;
  eb_tracker.TR[56] := eb_56_tr;                  wb_tracker.TR[56] := wb_56_tr;
  eb_tracker.TR[57] := eb_57_tr;                  wb_tracker.TR[57] := wb_57_tr;

  eb_tracker(LINE := eb, OK := rack_ok);
  wb_tracker(LINE := wb, OK := rack_ok);
END_PROGRAM
