(* Wheaton: wires the field to the five tracks, and works each street from all the tracks that cross it. *)
PROGRAM main
VAR
  t1, t2, t3 : MAIN_TRACK;
  cae1, cae2 : INTERURBAN_TRACK;
  platform_pressed : R_TRIG;
  show : INDICATIONS;
  gates : ARRAY[WEST..COLLEGE] OF GATE_CONTROL;
END_VAR
  (* Track relays, west to east. plan.st has their positions. *)
  t1.TR[1] := t1_w9_tr;                  t2.TR[1] := t2_w9_tr;                  t3.TR[1] := t3_w9_tr;
  t1.TR[2] := t1_w8_tr;                  t2.TR[2] := t2_w8_tr;                  t3.TR[2] := t3_w8_tr;
  t1.TR[3] := t1_w7_tr;                  t2.TR[3] := t2_w7_tr;                  t3.TR[3] := t3_w7_tr;
  t1.TR[4] := t1_w6_tr;                  t2.TR[4] := t2_w6_tr;                  t3.TR[4] := t3_w6_tr;
  t1.TR[5] := t1_w5_tr;                  t2.TR[5] := t2_w5_tr;                  t3.TR[5] := t3_w5_tr;
  t1.TR[6] := t1_w4_tr;                  t2.TR[6] := t2_w4_tr;                  t3.TR[6] := t3_w4_tr;
  t1.TR[7] := t1_w3_tr;                  t2.TR[7] := t2_w3_tr;                  t3.TR[7] := t3_w3_tr;
  t1.TR[8] := t1_w2_tr;                  t2.TR[8] := t2_w2_tr;                  t3.TR[8] := t3_w2_tr;
  t1.TR[9] := t1_w1_tr;                  t2.TR[9] := t2_w1_tr;                  t3.TR[9] := t3_w1_tr;
  t1.TR[10] := t1_west_island_tr;        t2.TR[10] := t2_west_island_tr;        t3.TR[10] := t3_west_island_tr;
  t1.TR[11] := t1_231dd_tr;              t2.TR[11] := t2_231dd_tr;              t3.TR[11] := t3_231dd_tr;
  t1.TR[12] := t1_wheaton_island_tr;     t2.TR[12] := t2_wheaton_island_tr;     t3.TR[12] := t3_wheaton_island_tr;
  t1.TR[13] := t1_231dc_tr;              t2.TR[13] := t2_231dc_tr;              t3.TR[13] := t3_231dc_tr;
  t1.TR[14] := t1_231db_tr;              t2.TR[14] := t2_231db_tr;              t3.TR[14] := t3_231db_tr;
  t1.TR[15] := t1_231da_tr;              t2.TR[15] := t2_231da_tr;              t3.TR[15] := t3_231da_tr;
  t1.TR[16] := t1_231d_tr;               t2.TR[16] := t2_231d_tr;               t3.TR[16] := t3_231d_tr;
  t1.TR[17] := t1_231cc_tr;              t2.TR[17] := t2_231cc_tr;              t3.TR[17] := t3_231cc_tr;
  t1.TR[18] := t1_231cb_tr;              t2.TR[18] := t2_231cb_tr;              t3.TR[18] := t3_231cb_tr;
  t1.TR[19] := t1_231ca_tr;              t2.TR[19] := t2_231ca_tr;              t3.TR[19] := t3_231ca_tr;
  t1.TR[20] := t1_231c_tr;               t2.TR[20] := t2_231c_tr;               t3.TR[20] := t3_231c_tr;
  t1.TR[21] := t1_231bb_tr;              t2.TR[21] := t2_231bb_tr;              t3.TR[21] := t3_231bb_tr;
  t1.TR[22] := t1_231ba_tr;              t2.TR[22] := t2_231ba_tr;              t3.TR[22] := t3_231ba_tr;
  t1.TR[23] := t1_washington_island_tr;  t2.TR[23] := t2_washington_island_tr;  t3.TR[23] := t3_washington_island_tr;
  t1.TR[24] := t1_e1_tr;                 t2.TR[24] := t2_e1_tr;                 t3.TR[24] := t3_e1_tr;
  t1.TR[25] := t1_e2_tr;                 t2.TR[25] := t2_e2_tr;                 t3.TR[25] := t3_e2_tr;
  t1.TR[26] := t1_chase_island_tr;       t2.TR[26] := t2_chase_island_tr;       t3.TR[26] := t3_chase_island_tr;
  t1.TR[27] := t1_e3_tr;                 t2.TR[27] := t2_e3_tr;                 t3.TR[27] := t3_e3_tr;
  t1.TR[28] := t1_e4_tr;                 t2.TR[28] := t2_e4_tr;                 t3.TR[28] := t3_e4_tr;
  t1.TR[29] := t1_president_island_tr;   t2.TR[29] := t2_president_island_tr;   t3.TR[29] := t3_president_island_tr;
  t1.TR[30] := t1_e5_tr;                 t2.TR[30] := t2_e5_tr;                 t3.TR[30] := t3_e5_tr;
  t1.TR[31] := t1_e6_tr;                 t2.TR[31] := t2_e6_tr;                 t3.TR[31] := t3_e6_tr;
  t1.TR[32] := t1_college_island_tr;     t2.TR[32] := t2_college_island_tr;     t3.TR[32] := t3_college_island_tr;
  t1.TR[33] := t1_e7_tr;                 t2.TR[33] := t2_e7_tr;                 t3.TR[33] := t3_e7_tr;
  t1.TR[34] := t1_e8_tr;                 t2.TR[34] := t2_e8_tr;                 t3.TR[34] := t3_e8_tr;
  t1.TR[35] := t1_e9_tr;                 t2.TR[35] := t2_e9_tr;                 t3.TR[35] := t3_e9_tr;
  t1.TR[36] := t1_e10_tr;                t2.TR[36] := t2_e10_tr;                t3.TR[36] := t3_e10_tr;
  t1.TR[37] := t1_e11_tr;                t2.TR[37] := t2_e11_tr;                t3.TR[37] := t3_e11_tr;
  t1.TR[38] := t1_e12_tr;                t2.TR[38] := t2_e12_tr;                t3.TR[38] := t3_e12_tr;
  t1.TR[39] := t1_e13_tr;                t2.TR[39] := t2_e13_tr;                t3.TR[39] := t3_e13_tr;
  t1.TR[40] := t1_e14_tr;                t2.TR[40] := t2_e14_tr;                t3.TR[40] := t3_e14_tr;
  t1.TR[41] := t1_e15_tr;                t2.TR[41] := t2_e15_tr;                t3.TR[41] := t3_e15_tr;

  cae1.TR[1] := cae1_w5_tr;               cae2.TR[1] := cae2_w5_tr;
  cae1.TR[2] := cae1_w4_tr;               cae2.TR[2] := cae2_w4_tr;
  cae1.TR[3] := cae1_w3_tr;               cae2.TR[3] := cae2_w3_tr;
  cae1.TR[4] := cae1_w2_tr;               cae2.TR[4] := cae2_w2_tr;
  cae1.TR[5] := cae1_w1_tr;               cae2.TR[5] := cae2_w1_tr;
  cae1.TR[6] := cae1_west_island_tr;      cae2.TR[6] := cae2_west_island_tr;
  cae1.TR[7] := cae1_e1_tr;               cae2.TR[7] := cae2_e1_tr;
  cae1.TR[8] := cae1_e2_tr;               cae2.TR[8] := cae2_e2_tr;
  cae1.TR[9] := cae1_wheaton_island_tr;   cae2.TR[9] := cae2_wheaton_island_tr;
  cae1.TR[10] := cae1_e3_tr;              cae2.TR[10] := cae2_e3_tr;
  cae1.TR[11] := cae1_hale_island_tr;     cae2.TR[11] := cae2_hale_island_tr;
  cae1.TR[12] := cae1_e4_tr;              cae2.TR[12] := cae2_e4_tr;
  cae1.TR[13] := cae1_main_st_island_tr;  cae2.TR[13] := cae2_main_st_island_tr;
  cae1.TR[14] := cae1_e5_tr;              cae2.TR[14] := cae2_e5_tr;
  cae1.TR[15] := cae1_cross_island_tr;    cae2.TR[15] := cae2_cross_island_tr;
  cae1.TR[16] := cae1_e6_tr;              cae2.TR[16] := cae2_e6_tr;
  cae1.TR[17] := cae1_e7_tr;              cae2.TR[17] := cae2_e7_tr;
  cae1.TR[18] := cae1_e8_tr;              cae2.TR[18] := cae2_e8_tr;
  cae1.TR[19] := cae1_e9_tr;              cae2.TR[19] := cae2_e9_tr;
  cae1.TR[20] := cae1_e10_tr;             cae2.TR[20] := cae2_e10_tr;
  cae1.TR[21] := cae1_e11_tr;             cae2.TR[21] := cae2_e11_tr;

  (* Rule 5: the crews' buttons. *)
  t1.CREW_RAISE[WEST] := west_t1_crew_raise;              t1.CREW_LOWER[WEST] := west_t1_crew_lower;
  t2.CREW_RAISE[WEST] := west_t2_crew_raise;              t2.CREW_LOWER[WEST] := west_t2_crew_lower;
  t3.CREW_RAISE[WEST] := west_t3_crew_raise;              t3.CREW_LOWER[WEST] := west_t3_crew_lower;
  cae1.CREW_RAISE[WEST] := west_cae1_crew_raise;          cae1.CREW_LOWER[WEST] := west_cae1_crew_lower;
  cae2.CREW_RAISE[WEST] := west_cae2_crew_raise;          cae2.CREW_LOWER[WEST] := west_cae2_crew_lower;
  t1.CREW_RAISE[WHEATON] := wheaton_t1_crew_raise;        t1.CREW_LOWER[WHEATON] := wheaton_t1_crew_lower;
  t2.CREW_RAISE[WHEATON] := wheaton_t2_crew_raise;        t2.CREW_LOWER[WHEATON] := wheaton_t2_crew_lower;
  t3.CREW_RAISE[WHEATON] := wheaton_t3_crew_raise;        t3.CREW_LOWER[WHEATON] := wheaton_t3_crew_lower;
  cae1.CREW_RAISE[WHEATON] := wheaton_cae1_crew_raise;    cae1.CREW_LOWER[WHEATON] := wheaton_cae1_crew_lower;
  cae2.CREW_RAISE[WHEATON] := wheaton_cae2_crew_raise;    cae2.CREW_LOWER[WHEATON] := wheaton_cae2_crew_lower;
  t1.CREW_RAISE[HALE] := hale_t1_crew_raise;              t1.CREW_LOWER[HALE] := hale_t1_crew_lower;
  t2.CREW_RAISE[HALE] := hale_t2_crew_raise;              t2.CREW_LOWER[HALE] := hale_t2_crew_lower;
  t3.CREW_RAISE[HALE] := hale_t3_crew_raise;              t3.CREW_LOWER[HALE] := hale_t3_crew_lower;
  cae1.CREW_RAISE[HALE] := hale_cae1_crew_raise;          cae1.CREW_LOWER[HALE] := hale_cae1_crew_lower;
  cae2.CREW_RAISE[HALE] := hale_cae2_crew_raise;          cae2.CREW_LOWER[HALE] := hale_cae2_crew_lower;
  t1.CREW_RAISE[MAIN_ST] := main_st_t1_crew_raise;        t1.CREW_LOWER[MAIN_ST] := main_st_t1_crew_lower;
  t2.CREW_RAISE[MAIN_ST] := main_st_t2_crew_raise;        t2.CREW_LOWER[MAIN_ST] := main_st_t2_crew_lower;
  t3.CREW_RAISE[MAIN_ST] := main_st_t3_crew_raise;        t3.CREW_LOWER[MAIN_ST] := main_st_t3_crew_lower;
  cae1.CREW_RAISE[MAIN_ST] := main_st_cae1_crew_raise;    cae1.CREW_LOWER[MAIN_ST] := main_st_cae1_crew_lower;
  cae2.CREW_RAISE[MAIN_ST] := main_st_cae2_crew_raise;    cae2.CREW_LOWER[MAIN_ST] := main_st_cae2_crew_lower;
  t1.CREW_RAISE[CROSS] := cross_t1_crew_raise;            t1.CREW_LOWER[CROSS] := cross_t1_crew_lower;
  t2.CREW_RAISE[CROSS] := cross_t2_crew_raise;            t2.CREW_LOWER[CROSS] := cross_t2_crew_lower;
  t3.CREW_RAISE[CROSS] := cross_t3_crew_raise;            t3.CREW_LOWER[CROSS] := cross_t3_crew_lower;
  cae1.CREW_RAISE[CROSS] := cross_cae1_crew_raise;        cae1.CREW_LOWER[CROSS] := cross_cae1_crew_lower;
  cae2.CREW_RAISE[CROSS] := cross_cae2_crew_raise;        cae2.CREW_LOWER[CROSS] := cross_cae2_crew_lower;
  t1.CREW_RAISE[WASHINGTON] := washington_t1_crew_raise;  t1.CREW_LOWER[WASHINGTON] := washington_t1_crew_lower;
  t2.CREW_RAISE[WASHINGTON] := washington_t2_crew_raise;  t2.CREW_LOWER[WASHINGTON] := washington_t2_crew_lower;
  t3.CREW_RAISE[WASHINGTON] := washington_t3_crew_raise;  t3.CREW_LOWER[WASHINGTON] := washington_t3_crew_lower;
  t1.CREW_RAISE[CHASE] := chase_t1_crew_raise;            t1.CREW_LOWER[CHASE] := chase_t1_crew_lower;
  t2.CREW_RAISE[CHASE] := chase_t2_crew_raise;            t2.CREW_LOWER[CHASE] := chase_t2_crew_lower;
  t3.CREW_RAISE[CHASE] := chase_t3_crew_raise;            t3.CREW_LOWER[CHASE] := chase_t3_crew_lower;
  t1.CREW_RAISE[PRESIDENT] := president_t1_crew_raise;    t1.CREW_LOWER[PRESIDENT] := president_t1_crew_lower;
  t2.CREW_RAISE[PRESIDENT] := president_t2_crew_raise;    t2.CREW_LOWER[PRESIDENT] := president_t2_crew_lower;
  t3.CREW_RAISE[PRESIDENT] := president_t3_crew_raise;    t3.CREW_LOWER[PRESIDENT] := president_t3_crew_lower;
  t1.CREW_RAISE[COLLEGE] := college_t1_crew_raise;        t1.CREW_LOWER[COLLEGE] := college_t1_crew_lower;
  t2.CREW_RAISE[COLLEGE] := college_t2_crew_raise;        t2.CREW_LOWER[COLLEGE] := college_t2_crew_lower;
  t3.CREW_RAISE[COLLEGE] := college_t3_crew_raise;        t3.CREW_LOWER[COLLEGE] := college_t3_crew_lower;

  platform_pressed(CLK := platform_raise);
  t1(OK := rack_ok, PLATFORM_RAISE := platform_pressed.Q, PLATFORM_LOWER := platform_lower);
  t2(OK := rack_ok, PLATFORM_RAISE := platform_pressed.Q, PLATFORM_LOWER := platform_lower);
  t3(OK := rack_ok, PLATFORM_RAISE := platform_pressed.Q, PLATFORM_LOWER := platform_lower);
  cae1(OK := rack_ok);
  cae2(OK := rack_ok);
  show(T1 := t1, T2 := t2, T3 := t3, CAE1 := cae1, CAE2 := cae2, PLATFORM_RAISE := platform_pressed.Q);

  (* Rules 2 and 4. The sidewalk gates at Hale and Main move with the road gates. *)
  west_xr := t1.CLEAR[WEST] AND t2.CLEAR[WEST] AND t3.CLEAR[WEST]
         AND cae1.CLEAR[WEST] AND cae2.CLEAR[WEST];
  gates[WEST](XR := west_xr, GATE_DELAY := LIGHTS_BEFORE_GATES,
              GATE_UP := west_gate_up, GATE_DOWN := west_gate_down,
              GATE_HOLD => west_gate_hold, ALARM => west_gate_alarm,
              LAMP_A => west_lamp_a, LAMP_B => west_lamp_b, BELL => west_bell);

  wheaton_xr := t1.CLEAR[WHEATON] AND t2.CLEAR[WHEATON] AND t3.CLEAR[WHEATON]
            AND cae1.CLEAR[WHEATON] AND cae2.CLEAR[WHEATON];
  gates[WHEATON](XR := wheaton_xr, GATE_DELAY := LIGHTS_BEFORE_GATES,
                 GATE_UP := wheaton_gate_up, GATE_DOWN := wheaton_gate_down,
                 GATE_HOLD => wheaton_gate_hold, ALARM => wheaton_gate_alarm,
                 LAMP_A => wheaton_lamp_a, LAMP_B => wheaton_lamp_b, BELL => wheaton_bell);

  hale_xr := t1.CLEAR[HALE] AND t2.CLEAR[HALE] AND t3.CLEAR[HALE]
         AND cae1.CLEAR[HALE] AND cae2.CLEAR[HALE];
  gates[HALE](XR := hale_xr, GATE_DELAY := LIGHTS_BEFORE_GATES,
              GATE_UP := hale_gate_up AND hale_sidewalk_gate_up,
              GATE_DOWN := hale_gate_down AND hale_sidewalk_gate_down,
              GATE_HOLD => hale_gate_hold, ALARM => hale_gate_alarm,
              LAMP_A => hale_lamp_a, LAMP_B => hale_lamp_b, BELL => hale_bell);
  hale_sidewalk_gate_hold := hale_gate_hold;

  main_st_xr := t1.CLEAR[MAIN_ST] AND t2.CLEAR[MAIN_ST] AND t3.CLEAR[MAIN_ST]
            AND cae1.CLEAR[MAIN_ST] AND cae2.CLEAR[MAIN_ST];
  gates[MAIN_ST](XR := main_st_xr, GATE_DELAY := LIGHTS_BEFORE_GATES,
                 GATE_UP := main_st_gate_up AND main_st_sidewalk_gate_up,
                 GATE_DOWN := main_st_gate_down AND main_st_sidewalk_gate_down,
                 GATE_HOLD => main_st_gate_hold, ALARM => main_st_gate_alarm,
                 LAMP_A => main_st_lamp_a, LAMP_B => main_st_lamp_b, BELL => main_st_bell);
  main_st_sidewalk_gate_hold := main_st_gate_hold;

  cross_xr := t1.CLEAR[CROSS] AND t2.CLEAR[CROSS] AND t3.CLEAR[CROSS]
          AND cae1.CLEAR[CROSS] AND cae2.CLEAR[CROSS];
  gates[CROSS](XR := cross_xr, GATE_DELAY := LIGHTS_BEFORE_GATES,
               GATE_UP := cross_gate_up, GATE_DOWN := cross_gate_down,
               GATE_HOLD => cross_gate_hold, ALARM => cross_gate_alarm,
               LAMP_A => cross_lamp_a, LAMP_B => cross_lamp_b, BELL => cross_bell);

  washington_xr := t1.CLEAR[WASHINGTON] AND t2.CLEAR[WASHINGTON] AND t3.CLEAR[WASHINGTON];
  gates[WASHINGTON](XR := washington_xr, GATE_DELAY := LIGHTS_BEFORE_GATES,
                    GATE_UP := washington_gate_up, GATE_DOWN := washington_gate_down,
                    GATE_HOLD => washington_gate_hold, ALARM => washington_gate_alarm,
                    LAMP_A => washington_lamp_a, LAMP_B => washington_lamp_b, BELL => washington_bell);

  chase_xr := t1.CLEAR[CHASE] AND t2.CLEAR[CHASE] AND t3.CLEAR[CHASE];
  gates[CHASE](XR := chase_xr, GATE_DELAY := LIGHTS_BEFORE_GATES,
               GATE_UP := chase_gate_up, GATE_DOWN := chase_gate_down,
               GATE_HOLD => chase_gate_hold, ALARM => chase_gate_alarm,
               LAMP_A => chase_lamp_a, LAMP_B => chase_lamp_b, BELL => chase_bell);

  president_xr := t1.CLEAR[PRESIDENT] AND t2.CLEAR[PRESIDENT] AND t3.CLEAR[PRESIDENT];
  gates[PRESIDENT](XR := president_xr, GATE_DELAY := LIGHTS_BEFORE_GATES,
                   GATE_UP := president_gate_up, GATE_DOWN := president_gate_down,
                   GATE_HOLD => president_gate_hold, ALARM => president_gate_alarm,
                   LAMP_A => president_lamp_a, LAMP_B => president_lamp_b, BELL => president_bell);

  college_xr := t1.CLEAR[COLLEGE] AND t2.CLEAR[COLLEGE] AND t3.CLEAR[COLLEGE];
  gates[COLLEGE](XR := college_xr, GATE_DELAY := LIGHTS_BEFORE_GATES,
                 GATE_UP := college_gate_up, GATE_DOWN := college_gate_down,
                 GATE_HOLD => college_gate_hold, ALARM => college_gate_alarm,
                 LAMP_A => college_lamp_a, LAMP_B => college_lamp_b, BELL => college_bell);
END_PROGRAM
