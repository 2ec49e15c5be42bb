(* Wheaton: wires the field to the five tracks, and works each street from all the tracks that cross it. *)
PROGRAM main
VAR
  t1 : MAIN_TRACK := (tracker := (PLAN := LAYOUT.t1.plan), PLACE := LAYOUT.t1.places);
  t2 : MAIN_TRACK := (tracker := (PLAN := LAYOUT.t2.plan), PLACE := LAYOUT.t2.places);
  t3 : MAIN_TRACK := (tracker := (PLAN := LAYOUT.t3.plan), PLACE := LAYOUT.t3.places);
  cae1 : INTERURBAN_TRACK := (tracker := (PLAN := LAYOUT.cae1.plan), PLACE := LAYOUT.cae1.places);
  cae2 : INTERURBAN_TRACK := (tracker := (PLAN := LAYOUT.cae2.plan), PLACE := LAYOUT.cae2.places);
  platform_pressed : R_TRIG;
  show : INDICATIONS;
  gates : ARRAY[WEST..COLLEGE] OF GATE_CONTROL;
END_VAR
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
  t1(OK := rack_ok, TR := LAYOUT.t1.relays, TC := T1_CIRCUITS,
     PLATFORM_RAISE := platform_pressed.Q, PLATFORM_LOWER := platform_lower);
  t2(OK := rack_ok, TR := LAYOUT.t2.relays, TC := T2_CIRCUITS,
     PLATFORM_RAISE := platform_pressed.Q, PLATFORM_LOWER := platform_lower);
  t3(OK := rack_ok, TR := LAYOUT.t3.relays, TC := T3_CIRCUITS,
     PLATFORM_RAISE := platform_pressed.Q, PLATFORM_LOWER := platform_lower);
  cae1(OK := rack_ok, TR := LAYOUT.cae1.relays);
  cae2(OK := rack_ok, TR := LAYOUT.cae2.relays);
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
