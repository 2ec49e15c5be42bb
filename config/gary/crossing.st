(* One crossing, with both tracks. Leave out the controls that it does not have. With flashers only, GATE_UP is TRUE. *)
FUNCTION_BLOCK SUPERVISED_CROSSING
VAR_IN_OUT
  EB, WB : TRACK_LINE;
END_VAR
VAR_INPUT
  PLACE : CROSSING_PLACE;
  WIDE : BOOL;                               (* it has the longer approaches (rule 11) *)
  EB_ISLAND_TR, WB_ISLAND_TR : BOOL;
  EB_SIGNAL, WB_SIGNAL : INT;                (* from a HOME_SIGNAL *)
  LOWER : BOOL;                              (* the watchman's lever is down *)
  EB_RAISE, WB_RAISE : BOOL;                 (* his buttons *)
  EB_RESTORE, WB_RESTORE : BOOL;             (* ends a mask on that track *)
  EB_CREW_RAISE, EB_CREW_LOWER, WB_CREW_RAISE, WB_CREW_LOWER : BOOL;
  OTHER_ROAD : BOOL;                         (* another railroad has a train here *)
  TEST, AC_ON : BOOL;
  GATE_UP, GATE_DOWN : BOOL;
END_VAR
VAR_OUTPUT
  XR, GATE_HOLD, GATE_ALARM, LAMP_A, LAMP_B, BELL : BOOL;
  LIGHTS : BOOL;     (* steady while the lamps flash: the tip lamps (rule 2) and no-turn signs (rule 13) *)
  ON_ISLAND : BOOL;  (* either island is occupied: the panel's island lamps (rule 7) *)
  CASE_LAMP : BOOL;
END_VAR
VAR
  normal, reverse : APPROACH_DESIGN;  (* for trains with and against the current of traffic *)
  eb_pressed, wb_pressed : R_TRIG;
  eb_track, wb_track : LINE_CROSSING;
  gates : GATE_CONTROL;
END_VAR
  IF WIDE THEN
    normal := WIDE_WITH_TRAFFIC;
    reverse := WIDE_AGAINST_TRAFFIC;
  ELSE
    normal := WITH_TRAFFIC;
    reverse := AGAINST_TRAFFIC;
  END_IF;

  (* Rule 4: a button masks one train, and the lever cancels the mask. Rule 10: the trainmen's buttons. *)
  eb_pressed(CLK := EB_RAISE);
  wb_pressed(CLK := WB_RAISE);
  eb_track(LINE := EB, PLACE := PLACE, ISLAND_TR := EB_ISLAND_TR, EASTWARD := normal, WESTWARD := reverse,
           SIGNAL := EB_SIGNAL, CUT_OUT := eb_pressed.Q, RESTORE := LOWER OR EB_RESTORE,
           CREW_RAISE := EB_CREW_RAISE, CREW_LOWER := EB_CREW_LOWER);
  wb_track(LINE := WB, PLACE := PLACE, ISLAND_TR := WB_ISLAND_TR, EASTWARD := reverse, WESTWARD := normal,
           SIGNAL := WB_SIGNAL, CUT_OUT := wb_pressed.Q, RESTORE := LOWER OR WB_RESTORE,
           CREW_RAISE := WB_CREW_RAISE, CREW_LOWER := WB_CREW_LOWER);
  ON_ISLAND := eb_track.ON_ISLAND OR wb_track.ON_ISLAND;

  (* Rules 3, 5, 11 and 14: the lever, another road and the test switch can start the warning, but never end it. *)
  XR := eb_track.CLEAR AND wb_track.CLEAR AND NOT (LOWER OR OTHER_ROAD OR TEST);

  gates(XR := XR, GATE_UP := GATE_UP, GATE_DOWN := GATE_DOWN, GATE_DELAY := LIGHTS_BEFORE_GATES,
        GATE_HOLD => GATE_HOLD, ALARM => GATE_ALARM,
        LAMP_A => LAMP_A, LAMP_B => LAMP_B, LIGHTS => LIGHTS, BELL => BELL);

  (* Rule 14. *)
  CASE_LAMP := AC_ON AND (eb_track.APPROACHING OR wb_track.APPROACHING OR ON_ISLAND OR OTHER_ROAD);
END_FUNCTION_BLOCK

(* Rule 6: passes on one crossing's lever and buttons from the panel that is in control. A press counts only if that
   panel was in control when it began. *)
FUNCTION_BLOCK DUAL_CONTROL
VAR_INPUT
  TRANSFER : BOOL;  (* TRUE: Broadway has control *)
  AVE17_LOWER, AVE17_EB_RAISE, AVE17_WB_RAISE : BOOL;
  BWY_LOWER, BWY_EB_RAISE, BWY_WB_RAISE : BOOL;
END_VAR
VAR_OUTPUT
  LOWER, EB_RAISE, WB_RAISE : BOOL;
END_VAR
VAR
  ave17_eb, ave17_wb, bwy_eb, bwy_wb : R_TRIG;
END_VAR
  ave17_eb(CLK := AVE17_EB_RAISE);
  ave17_wb(CLK := AVE17_WB_RAISE);
  bwy_eb(CLK := BWY_EB_RAISE);
  bwy_wb(CLK := BWY_WB_RAISE);
  LOWER := SEL(TRANSFER, AVE17_LOWER, BWY_LOWER);
  EB_RAISE := SEL(TRANSFER, ave17_eb.Q, bwy_eb.Q);
  WB_RAISE := SEL(TRANSFER, ave17_wb.Q, bwy_wb.Q);
END_FUNCTION_BLOCK
