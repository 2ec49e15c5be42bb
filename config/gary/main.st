(* Gary's eighteen crossings, west to east. *)
PROGRAM main
VAR
  clarke, fifth, taft : SUPERVISED_CROSSING;
  ninth, garfield, tenth, grant, eleventh : SUPERVISED_CROSSING;
  thirteenth, fifteenth, seventeenth, jackson_st, nineteenth : SUPERVISED_CROSSING;
  adams, washington, broadway, twentyfirst, virginia : SUPERVISED_CROSSING;
  thirteenth_panels, fifteenth_panels, seventeenth_panels, jackson_st_panels, nineteenth_panels : DUAL_CONTROL;
  fifth_wabash, taft_wabash, garfield_mc : TRACK_CIRCUIT;
  taft_manual : WABASH_MANUAL;
  eb_home, wb_home : HOME_SIGNAL;
  fifth_exit, broadway_exit : EXIT_GATE;
  exit_lever_up : F_TRIG;
  retard_pressed : R_TRIG;
  eb_crossover, wb_crossover : CROSSOVER_CUT_OUT;
  ave17_in_control : BOOL;  (* for its panel *)
END_VAR
  (* Rules 7 and 14. A rack that cannot be read has an alarm of its own. *)
  lamps_on_ac := ac_power_on;
  bwy_power_off_lamp := rack_ok AND NOT ac_power_on;

  clarke(EB := eb, WB := wb, EB_PLACE := LAYOUT.clarke.eb, WB_PLACE := LAYOUT.clarke.wb,
         EB_ISLAND_TR := eb_clarke_island_tr, WB_ISLAND_TR := wb_clarke_island_tr,
         TEST := clarke_test, AC_ON := ac_power_on,
         GATE_UP := TRUE,
         XR => clarke_xr, LAMP_A => clarke_lamp_a, LAMP_B => clarke_lamp_b, BELL => clarke_bell,
         CASE_LAMP => clarke_case_lamp);

  (* Rule 11. At Fifth avenue the raise buttons hold the entering gates up for a train at the depot. The leaving gates
     answer to their own lever alone: it runs the flashers first, and cannot raise them in front of a train. *)
  fifth_wabash(TR := fifth_wabash_clear AND rack_ok);
  fifth(EB := eb, WB := wb, EB_PLACE := LAYOUT.fifth.eb, WB_PLACE := LAYOUT.fifth.wb, WIDE := TRUE,
        EB_ISLAND_TR := eb_fifth_island_tr, WB_ISLAND_TR := wb_fifth_island_tr,
        LOWER := local_fifth_lower OR local_fifth_exit_lower,
        EB_RAISE := local_fifth_eb_raise, WB_RAISE := local_fifth_wb_raise,
        OTHER_ROAD := fifth_wabash.OCCUPIED,
        TEST := fifth_test, AC_ON := ac_power_on,
        GATE_UP := fifth_gate_up AND fifth_exit_gate_up, GATE_DOWN := fifth_gate_down,
        XR => fifth_xr, LAMP_A => fifth_lamp_a, LAMP_B => fifth_lamp_b, BELL => fifth_bell,
        CASE_LAMP => fifth_case_lamp, LIGHTS => fifth_tip_lamp,
        GATE_HOLD => fifth_gate_hold, GATE_ALARM => fifth_gate_alarm,
        CUT_OUT_ALARM => fifth_cut_out_alarm);
  fifth_exit(OK := rack_ok, XR := fifth_xr, LOWER := local_fifth_exit_lower, TRAIN := fifth.TRAIN,
             ENTRANCE_HOLD := fifth_gate_hold, ENTRANCE_UP := fifth_gate_up, ENTRANCE_DOWN := fifth_gate_down,
             GATE_HOLD => fifth_exit_gate_hold);
  exit_lever_up(CLK := local_fifth_exit_lower);
  IF exit_lever_up.Q AND NOT fifth_exit_gate_hold THEN
    refusal := 'The leaving gates stay down for a train';
  END_IF;

  (* Rule 11. Once the Wabash watchman takes Taft, his lever works it in place of the Wabash train. *)
  taft_wabash(TR := taft_wabash_clear AND rack_ok);
  taft_manual(BUTTON := local_taft_wabash_manual, TRAIN := taft_wabash.OCCUPIED, OFF_ROAD := taft_wabash_off_road,
              ALARM => taft_manual_alarm);
  taft(EB := eb, WB := wb, EB_PLACE := LAYOUT.taft.eb, WB_PLACE := LAYOUT.taft.wb,
       EB_ISLAND_TR := eb_taft_island_tr, WB_ISLAND_TR := wb_taft_island_tr,
       LOWER := local_taft_lower, EB_RAISE := local_taft_eb_raise, WB_RAISE := local_taft_wb_raise,
       OTHER_ROAD := taft_wabash.OCCUPIED AND NOT taft_manual.Q,
       TEST := taft_test, AC_ON := ac_power_on,
       GATE_UP := taft_gate_up, GATE_DOWN := taft_gate_down,
       XR => taft_xr, LAMP_A => taft_lamp_a, LAMP_B => taft_lamp_b, BELL => taft_bell,
       CASE_LAMP => taft_case_lamp, LIGHTS => taft_tip_lamp,
       GATE_HOLD => taft_gate_hold, GATE_ALARM => taft_gate_alarm,
       CUT_OUT_ALARM => taft_cut_out_alarm);

  (* Tolleston's five crossings, between its home signals (rule 9). *)
  eb_home(LINE := eb, AT_STOP := tolleston_eb_home_at_stop, OUTSIDE := LAYOUT.eb_home.circuit,
          FIRST_ROAD := LAYOUT.ninth.eb, PERMIT => tolleston_eb_home_permit);
  wb_home(LINE := wb, AT_STOP := tolleston_wb_home_at_stop, OUTSIDE := LAYOUT.wb_home.circuit,
          FIRST_ROAD := LAYOUT.eleventh.wb, PERMIT => tolleston_wb_home_permit);

  ninth(EB := eb, WB := wb, EB_PLACE := LAYOUT.ninth.eb, WB_PLACE := LAYOUT.ninth.wb,
        EB_ISLAND_TR := eb_ninth_island_tr, WB_ISLAND_TR := wb_ninth_island_tr,
        EB_SIGNAL := eb_home.HOLDS_AT, WB_SIGNAL := wb_home.HOLDS_AT,
        LOWER := tolleston_ninth_lower, EB_RAISE := tolleston_ninth_eb_raise, WB_RAISE := tolleston_ninth_wb_raise,
        TEST := ninth_test, AC_ON := ac_power_on,
        GATE_UP := ninth_gate_up, GATE_DOWN := ninth_gate_down,
        XR => ninth_xr, LAMP_A => ninth_lamp_a, LAMP_B => ninth_lamp_b, BELL => ninth_bell,
        CASE_LAMP => ninth_case_lamp, LIGHTS => ninth_tip_lamp,
        GATE_HOLD => ninth_gate_hold, GATE_ALARM => ninth_gate_alarm,
        CUT_OUT_ALARM => ninth_cut_out_alarm);

  garfield_mc(TR := garfield_mc_clear AND rack_ok);  (* rule 11 *)
  garfield(EB := eb, WB := wb, EB_PLACE := LAYOUT.garfield.eb, WB_PLACE := LAYOUT.garfield.wb,
           EB_ISLAND_TR := eb_garfield_island_tr, WB_ISLAND_TR := wb_garfield_island_tr,
           EB_SIGNAL := eb_home.HOLDS_AT, WB_SIGNAL := wb_home.HOLDS_AT,
           LOWER := tolleston_garfield_lower,
           EB_RAISE := tolleston_garfield_eb_raise, WB_RAISE := tolleston_garfield_wb_raise,
           OTHER_ROAD := garfield_mc.OCCUPIED,
           TEST := garfield_test, AC_ON := ac_power_on,
           GATE_UP := garfield_gate_up, GATE_DOWN := garfield_gate_down,
           XR => garfield_xr, LAMP_A => garfield_lamp_a, LAMP_B => garfield_lamp_b, BELL => garfield_bell,
           CASE_LAMP => garfield_case_lamp, LIGHTS => garfield_tip_lamp,
           GATE_HOLD => garfield_gate_hold, GATE_ALARM => garfield_gate_alarm,
           CUT_OUT_ALARM => garfield_cut_out_alarm);

  tenth(EB := eb, WB := wb, EB_PLACE := LAYOUT.tenth.eb, WB_PLACE := LAYOUT.tenth.wb,
        EB_ISLAND_TR := eb_tenth_island_tr, WB_ISLAND_TR := wb_tenth_island_tr,
        EB_SIGNAL := eb_home.HOLDS_AT, WB_SIGNAL := wb_home.HOLDS_AT,
        LOWER := tolleston_tenth_lower, EB_RAISE := tolleston_tenth_eb_raise, WB_RAISE := tolleston_tenth_wb_raise,
        TEST := tenth_test, AC_ON := ac_power_on,
        GATE_UP := tenth_gate_up, GATE_DOWN := tenth_gate_down,
        XR => tenth_xr, LAMP_A => tenth_lamp_a, LAMP_B => tenth_lamp_b, BELL => tenth_bell,
        CASE_LAMP => tenth_case_lamp, LIGHTS => tenth_tip_lamp,
        GATE_HOLD => tenth_gate_hold, GATE_ALARM => tenth_gate_alarm,
        CUT_OUT_ALARM => tenth_cut_out_alarm);

  grant(EB := eb, WB := wb, EB_PLACE := LAYOUT.grant.eb, WB_PLACE := LAYOUT.grant.wb,
        EB_ISLAND_TR := eb_grant_island_tr, WB_ISLAND_TR := wb_grant_island_tr,
        EB_SIGNAL := eb_home.HOLDS_AT, WB_SIGNAL := wb_home.HOLDS_AT,
        LOWER := tolleston_grant_lower, EB_RAISE := tolleston_grant_eb_raise, WB_RAISE := tolleston_grant_wb_raise,
        TEST := grant_test, AC_ON := ac_power_on,
        GATE_UP := grant_gate_up, GATE_DOWN := grant_gate_down,
        XR => grant_xr, LAMP_A => grant_lamp_a, LAMP_B => grant_lamp_b, BELL => grant_bell,
        CASE_LAMP => grant_case_lamp, LIGHTS => grant_tip_lamp,
        GATE_HOLD => grant_gate_hold, GATE_ALARM => grant_gate_alarm,
        CUT_OUT_ALARM => grant_cut_out_alarm);
  grant_no_turn := grant.LIGHTS;
  grant_no_turn_yellow := grant_lamp_a;

  eleventh(EB := eb, WB := wb, EB_PLACE := LAYOUT.eleventh.eb, WB_PLACE := LAYOUT.eleventh.wb,
           EB_ISLAND_TR := eb_eleventh_island_tr, WB_ISLAND_TR := wb_eleventh_island_tr,
           EB_SIGNAL := eb_home.HOLDS_AT, WB_SIGNAL := wb_home.HOLDS_AT,
           LOWER := tolleston_eleventh_lower,
           EB_RAISE := tolleston_eleventh_eb_raise, WB_RAISE := tolleston_eleventh_wb_raise,
           TEST := eleventh_test, AC_ON := ac_power_on,
           GATE_UP := eleventh_gate_up, GATE_DOWN := eleventh_gate_down,
           XR => eleventh_xr, LAMP_A => eleventh_lamp_a, LAMP_B => eleventh_lamp_b, BELL => eleventh_bell,
           CASE_LAMP => eleventh_case_lamp, LIGHTS => eleventh_tip_lamp,
           GATE_HOLD => eleventh_gate_hold, GATE_ALARM => eleventh_gate_alarm,
           CUT_OUT_ALARM => eleventh_cut_out_alarm);
  eleventh_no_turn := eleventh.LIGHTS;
  eleventh_no_turn_yellow := eleventh_lamp_a;

  (* Seventeenth avenue's five crossings, which Broadway can take over (rule 6). *)
  ave17_in_control := NOT bwy_transfer;

  thirteenth_panels(TRANSFER := bwy_transfer, AVE17_LOWER := ave17_thirteenth_lower,
                    BWY_LOWER := bwy_thirteenth_lower,
                    AVE17_EB_RAISE := ave17_thirteenth_eb_raise, BWY_EB_RAISE := bwy_thirteenth_eb_raise,
                    AVE17_WB_RAISE := ave17_thirteenth_wb_raise, BWY_WB_RAISE := bwy_thirteenth_wb_raise);
  thirteenth(EB := eb, WB := wb, EB_PLACE := LAYOUT.thirteenth.eb, WB_PLACE := LAYOUT.thirteenth.wb,
             EB_ISLAND_TR := eb_thirteenth_island_tr, WB_ISLAND_TR := wb_thirteenth_island_tr,
             LOWER := thirteenth_panels.LOWER,
             EB_RAISE := thirteenth_panels.EB_RAISE, WB_RAISE := thirteenth_panels.WB_RAISE,
             EB_CREW_RAISE := thirteenth_eb_crew_raise, EB_CREW_LOWER := thirteenth_eb_crew_lower,
             WB_CREW_RAISE := thirteenth_wb_crew_raise, WB_CREW_LOWER := thirteenth_wb_crew_lower,
             TEST := thirteenth_test, AC_ON := ac_power_on,
             GATE_UP := thirteenth_gate_up, GATE_DOWN := thirteenth_gate_down,
             XR => thirteenth_xr, LAMP_A => thirteenth_lamp_a, LAMP_B => thirteenth_lamp_b, BELL => thirteenth_bell,
             CASE_LAMP => thirteenth_case_lamp, LIGHTS => thirteenth_tip_lamp,
             GATE_HOLD => thirteenth_gate_hold, GATE_ALARM => thirteenth_gate_alarm,
             CUT_OUT_ALARM => thirteenth_cut_out_alarm);

  fifteenth_panels(TRANSFER := bwy_transfer, AVE17_LOWER := ave17_fifteenth_lower, BWY_LOWER := bwy_fifteenth_lower,
                   AVE17_EB_RAISE := ave17_fifteenth_eb_raise, BWY_EB_RAISE := bwy_fifteenth_eb_raise,
                   AVE17_WB_RAISE := ave17_fifteenth_wb_raise, BWY_WB_RAISE := bwy_fifteenth_wb_raise);
  fifteenth(EB := eb, WB := wb, EB_PLACE := LAYOUT.fifteenth.eb, WB_PLACE := LAYOUT.fifteenth.wb,
            EB_ISLAND_TR := eb_fifteenth_island_tr, WB_ISLAND_TR := wb_fifteenth_island_tr,
            LOWER := fifteenth_panels.LOWER,
            EB_RAISE := fifteenth_panels.EB_RAISE, WB_RAISE := fifteenth_panels.WB_RAISE,
            EB_CREW_RAISE := fifteenth_eb_crew_raise, EB_CREW_LOWER := fifteenth_eb_crew_lower,
            WB_CREW_RAISE := fifteenth_wb_crew_raise, WB_CREW_LOWER := fifteenth_wb_crew_lower,
            TEST := fifteenth_test, AC_ON := ac_power_on,
            GATE_UP := fifteenth_gate_up, GATE_DOWN := fifteenth_gate_down,
            XR => fifteenth_xr, LAMP_A => fifteenth_lamp_a, LAMP_B => fifteenth_lamp_b, BELL => fifteenth_bell,
            CASE_LAMP => fifteenth_case_lamp, LIGHTS => fifteenth_tip_lamp,
            GATE_HOLD => fifteenth_gate_hold, GATE_ALARM => fifteenth_gate_alarm,
            CUT_OUT_ALARM => fifteenth_cut_out_alarm);

  seventeenth_panels(TRANSFER := bwy_transfer, AVE17_LOWER := ave17_seventeenth_lower,
                     BWY_LOWER := bwy_seventeenth_lower,
                     AVE17_EB_RAISE := ave17_seventeenth_eb_raise, BWY_EB_RAISE := bwy_seventeenth_eb_raise,
                     AVE17_WB_RAISE := ave17_seventeenth_wb_raise, BWY_WB_RAISE := bwy_seventeenth_wb_raise);
  seventeenth(EB := eb, WB := wb, EB_PLACE := LAYOUT.seventeenth.eb, WB_PLACE := LAYOUT.seventeenth.wb,
              EB_ISLAND_TR := eb_seventeenth_island_tr, WB_ISLAND_TR := wb_seventeenth_island_tr,
              LOWER := seventeenth_panels.LOWER,
              EB_RAISE := seventeenth_panels.EB_RAISE, WB_RAISE := seventeenth_panels.WB_RAISE,
              EB_CREW_RAISE := seventeenth_eb_crew_raise, EB_CREW_LOWER := seventeenth_eb_crew_lower,
              WB_CREW_RAISE := seventeenth_wb_crew_raise, WB_CREW_LOWER := seventeenth_wb_crew_lower,
              TEST := seventeenth_test, AC_ON := ac_power_on,
              GATE_UP := seventeenth_gate_up, GATE_DOWN := seventeenth_gate_down,
              XR => seventeenth_xr, LAMP_A => seventeenth_lamp_a, LAMP_B => seventeenth_lamp_b,
              BELL => seventeenth_bell,
              CASE_LAMP => seventeenth_case_lamp, LIGHTS => seventeenth_tip_lamp,
              GATE_HOLD => seventeenth_gate_hold, GATE_ALARM => seventeenth_gate_alarm,
              CUT_OUT_ALARM => seventeenth_cut_out_alarm);

  jackson_st_panels(TRANSFER := bwy_transfer, AVE17_LOWER := ave17_jackson_st_lower,
                    BWY_LOWER := bwy_jackson_st_lower,
                    AVE17_EB_RAISE := ave17_jackson_st_eb_raise, BWY_EB_RAISE := bwy_jackson_st_eb_raise,
                    AVE17_WB_RAISE := ave17_jackson_st_wb_raise, BWY_WB_RAISE := bwy_jackson_st_wb_raise);
  jackson_st(EB := eb, WB := wb, EB_PLACE := LAYOUT.jackson_st.eb, WB_PLACE := LAYOUT.jackson_st.wb,
             EB_ISLAND_TR := eb_jackson_st_island_tr, WB_ISLAND_TR := wb_jackson_st_island_tr,
             LOWER := jackson_st_panels.LOWER,
             EB_RAISE := jackson_st_panels.EB_RAISE, WB_RAISE := jackson_st_panels.WB_RAISE,
             TEST := jackson_st_test, AC_ON := ac_power_on,
             GATE_UP := TRUE,
             XR => jackson_st_xr, LAMP_A => jackson_st_lamp_a, LAMP_B => jackson_st_lamp_b, BELL => jackson_st_bell,
             CASE_LAMP => jackson_st_case_lamp,
             CUT_OUT_ALARM => jackson_st_cut_out_alarm);

  nineteenth_panels(TRANSFER := bwy_transfer, AVE17_LOWER := ave17_nineteenth_lower,
                    BWY_LOWER := bwy_nineteenth_lower,
                    AVE17_EB_RAISE := ave17_nineteenth_eb_raise, BWY_EB_RAISE := bwy_nineteenth_eb_raise,
                    AVE17_WB_RAISE := ave17_nineteenth_wb_raise, BWY_WB_RAISE := bwy_nineteenth_wb_raise);
  nineteenth(EB := eb, WB := wb, EB_PLACE := LAYOUT.nineteenth.eb, WB_PLACE := LAYOUT.nineteenth.wb,
             EB_ISLAND_TR := eb_nineteenth_island_tr, WB_ISLAND_TR := wb_nineteenth_island_tr,
             LOWER := nineteenth_panels.LOWER,
             EB_RAISE := nineteenth_panels.EB_RAISE, WB_RAISE := nineteenth_panels.WB_RAISE,
             EB_CREW_RAISE := nineteenth_eb_crew_raise, EB_CREW_LOWER := nineteenth_eb_crew_lower,
             WB_CREW_RAISE := nineteenth_wb_crew_raise, WB_CREW_LOWER := nineteenth_wb_crew_lower,
             TEST := nineteenth_test, AC_ON := ac_power_on,
             GATE_UP := nineteenth_gate_up, GATE_DOWN := nineteenth_gate_down,
             XR => nineteenth_xr, LAMP_A => nineteenth_lamp_a, LAMP_B => nineteenth_lamp_b, BELL => nineteenth_bell,
             CASE_LAMP => nineteenth_case_lamp, LIGHTS => nineteenth_tip_lamp,
             GATE_HOLD => nineteenth_gate_hold, GATE_ALARM => nineteenth_gate_alarm,
             CUT_OUT_ALARM => nineteenth_cut_out_alarm);
  nineteenth_no_turn := nineteenth.LIGHTS;
  nineteenth_no_turn_yellow := nineteenth_lamp_a;

  (* Broadway's own five crossings. *)
  adams(EB := eb, WB := wb, EB_PLACE := LAYOUT.adams.eb, WB_PLACE := LAYOUT.adams.wb,
        EB_ISLAND_TR := eb_adams_island_tr, WB_ISLAND_TR := wb_adams_island_tr,
        LOWER := bwy_adams_lower, EB_RAISE := bwy_adams_eb_raise, WB_RAISE := bwy_adams_wb_raise,
        EB_CREW_RAISE := adams_eb_crew_raise, EB_CREW_LOWER := adams_eb_crew_lower,
        WB_CREW_RAISE := adams_wb_crew_raise, WB_CREW_LOWER := adams_wb_crew_lower,
        TEST := adams_test, AC_ON := ac_power_on,
        GATE_UP := adams_gate_up, GATE_DOWN := adams_gate_down,
        XR => adams_xr, LAMP_A => adams_lamp_a, LAMP_B => adams_lamp_b, BELL => adams_bell,
        CASE_LAMP => adams_case_lamp, LIGHTS => adams_tip_lamp,
        GATE_HOLD => adams_gate_hold, GATE_ALARM => adams_gate_alarm,
        CUT_OUT_ALARM => adams_cut_out_alarm);

  washington(EB := eb, WB := wb, EB_PLACE := LAYOUT.washington.eb, WB_PLACE := LAYOUT.washington.wb,
             EB_ISLAND_TR := eb_washington_island_tr, WB_ISLAND_TR := wb_washington_island_tr,
             LOWER := bwy_washington_lower,
             EB_RAISE := bwy_washington_eb_raise, WB_RAISE := bwy_washington_wb_raise,
             EB_CREW_RAISE := washington_eb_crew_raise, EB_CREW_LOWER := washington_eb_crew_lower,
             WB_CREW_RAISE := washington_wb_crew_raise, WB_CREW_LOWER := washington_wb_crew_lower,
             TEST := washington_test, AC_ON := ac_power_on,
             GATE_UP := washington_gate_up, GATE_DOWN := washington_gate_down,
             XR => washington_xr, LAMP_A => washington_lamp_a, LAMP_B => washington_lamp_b, BELL => washington_bell,
             CASE_LAMP => washington_case_lamp, LIGHTS => washington_tip_lamp,
             GATE_HOLD => washington_gate_hold, GATE_ALARM => washington_gate_alarm,
             CUT_OUT_ALARM => washington_cut_out_alarm);

  broadway(EB := eb, WB := wb, EB_PLACE := LAYOUT.broadway.eb, WB_PLACE := LAYOUT.broadway.wb,
           EB_ISLAND_TR := eb_broadway_island_tr, WB_ISLAND_TR := wb_broadway_island_tr,
           LOWER := bwy_broadway_lower, EB_RAISE := bwy_broadway_eb_raise, WB_RAISE := bwy_broadway_wb_raise,
           TEST := broadway_test, AC_ON := ac_power_on,
           GATE_UP := broadway_gate_up AND broadway_exit_gate_up, GATE_DOWN := broadway_gate_down,
           XR => broadway_xr, LAMP_A => broadway_lamp_a, LAMP_B => broadway_lamp_b, BELL => broadway_bell,
           CASE_LAMP => broadway_case_lamp, LIGHTS => broadway_tip_lamp,
           GATE_HOLD => broadway_gate_hold, GATE_ALARM => broadway_gate_alarm,
           CUT_OUT_ALARM => broadway_cut_out_alarm);
  (* Rule 8: the button holds the north gate back, but not with a train on an island (rule 5). *)
  broadway_exit(OK := rack_ok, XR := broadway_xr,
                HOLD_BACK := bwy_retard AND NOT broadway.ON_ISLAND, HOLD_BACK_LIMIT := RETARD_LIMIT,
                ENTRANCE_HOLD := broadway_gate_hold, ENTRANCE_UP := broadway_gate_up,
                ENTRANCE_DOWN := broadway_gate_down, GATE_HOLD => broadway_exit_gate_hold);
  retard_pressed(CLK := bwy_retard);
  IF retard_pressed.Q THEN
    refusal := SEL(broadway_exit_gate_hold, 'The north gate has started down', '');
  END_IF;

  twentyfirst(EB := eb, WB := wb, EB_PLACE := LAYOUT.twentyfirst.eb, WB_PLACE := LAYOUT.twentyfirst.wb,
              EB_ISLAND_TR := eb_twentyfirst_island_tr, WB_ISLAND_TR := wb_twentyfirst_island_tr,
              LOWER := bwy_twentyfirst_lower,
              EB_RAISE := bwy_twentyfirst_eb_raise, WB_RAISE := bwy_twentyfirst_wb_raise,
              EB_CREW_RAISE := twentyfirst_eb_crew_raise, EB_CREW_LOWER := twentyfirst_eb_crew_lower,
              WB_CREW_RAISE := twentyfirst_wb_crew_raise, WB_CREW_LOWER := twentyfirst_wb_crew_lower,
              TEST := twentyfirst_test, AC_ON := ac_power_on,
              GATE_UP := twentyfirst_gate_up, GATE_DOWN := twentyfirst_gate_down,
              XR => twentyfirst_xr, LAMP_A => twentyfirst_lamp_a, LAMP_B => twentyfirst_lamp_b,
              BELL => twentyfirst_bell,
              CASE_LAMP => twentyfirst_case_lamp, LIGHTS => twentyfirst_tip_lamp,
              GATE_HOLD => twentyfirst_gate_hold, GATE_ALARM => twentyfirst_gate_alarm,
              CUT_OUT_ALARM => twentyfirst_cut_out_alarm);
  twentyfirst_no_turn := twentyfirst.LIGHTS;
  twentyfirst_no_turn_yellow := twentyfirst_lamp_a;

  eb_crossover(LINE := eb, CIRCUIT := LAYOUT.eb_49_tr.number, REVERSED := crossover_reversed);  (* rule 12 *)
  wb_crossover(LINE := wb, CIRCUIT := LAYOUT.wb_49_tr.number, REVERSED := crossover_reversed);
  virginia(EB := eb, WB := wb, EB_PLACE := LAYOUT.virginia.eb, WB_PLACE := LAYOUT.virginia.wb,
           EB_ISLAND_TR := eb_virginia_island_tr, WB_ISLAND_TR := wb_virginia_island_tr,
           LOWER := bwy_virginia_lower, EB_RAISE := bwy_virginia_eb_raise, WB_RAISE := bwy_virginia_wb_raise,
           EB_CUT_OUT := eb_crossover.CUT_OUT, WB_CUT_OUT := wb_crossover.CUT_OUT,
           EB_RESTORE := eb_crossover.RESTORE, WB_RESTORE := wb_crossover.RESTORE,
           TEST := virginia_test, AC_ON := ac_power_on,
           GATE_UP := virginia_gate_up, GATE_DOWN := virginia_gate_down,
           XR => virginia_xr, LAMP_A => virginia_lamp_a, LAMP_B => virginia_lamp_b, BELL => virginia_bell,
           CASE_LAMP => virginia_case_lamp, LIGHTS => virginia_tip_lamp,
           GATE_HOLD => virginia_gate_hold, GATE_ALARM => virginia_gate_alarm,
           CUT_OUT_ALARM => virginia_cut_out_alarm);
END_PROGRAM
