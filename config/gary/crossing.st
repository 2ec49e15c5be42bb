VAR_GLOBAL
  refusal : STRING;  (* for the panels: why the last move did nothing *)
END_VAR

(* One crossing, with both tracks. Leave out the controls that it does not have. With flashers only, GATE_UP is TRUE. *)
FUNCTION_BLOCK SUPERVISED_CROSSING
VAR_IN_OUT
  EB, WB : TRACK_LINE;
END_VAR
VAR_INPUT
  EB_PLACE, WB_PLACE : CROSSING_PLACE;
  WIDE : BOOL;                               (* it has the longer approaches (rule 11) *)
  EB_ISLAND_TR, WB_ISLAND_TR : BOOL;
  EB_SIGNAL, WB_SIGNAL : INT;                (* from a HOME_SIGNAL *)
  LOWER : BOOL;                              (* the watchman's lever is down *)
  EB_RAISE, WB_RAISE : BOOL;                 (* his buttons *)
  EB_CUT_OUT, WB_CUT_OUT : BOOL;             (* from a CROSSOVER_CUT_OUT *)
  EB_RESTORE, WB_RESTORE : BOOL;
  EB_CREW_RAISE, EB_CREW_LOWER, WB_CREW_RAISE, WB_CREW_LOWER : BOOL;
  OTHER_ROAD : BOOL;                         (* another railroad has a train here *)
  TEST, AC_ON : BOOL;
  GATE_UP, GATE_DOWN : BOOL;
END_VAR
VAR_OUTPUT
  XR, GATE_HOLD, GATE_ALARM, LAMP_A, LAMP_B, BELL : BOOL;
  LIGHTS : BOOL;     (* steady while the lamps flash: the tip lamps (rule 2) and no-turn signs (rule 13) *)
  ON_ISLAND : BOOL;  (* either island is occupied: the panel's island lamps (rule 7) *)
  TRAIN : BOOL;      (* a train, of any railroad, needs the warning *)
  CASE_LAMP : BOOL;
  CUT_OUT_ALARM : BOOL;
END_VAR
VAR
  normal, reverse : APPROACH_DESIGN;  (* for trains with and against the current of traffic *)
  eb_pressed, wb_pressed, eb_crew_pressed, wb_crew_pressed : R_TRIG;
  eb_track, wb_track : GUARDED_CROSSING;
  gates : GATE_CONTROL;
  lever_before : BOOL;
END_VAR
  IF WIDE THEN
    normal := WIDE_WITH_TRAFFIC;
    reverse := WIDE_AGAINST_TRAFFIC;
  ELSE
    normal := WITH_TRAFFIC;
    reverse := AGAINST_TRAFFIC;
  END_IF;

  (* Rule 4: a button masks one train that has stopped, and the lever cancels the mask. Rule 10: the crews' buttons. *)
  eb_track(LINE := EB, PLACE := EB_PLACE, ISLAND_TR := EB_ISLAND_TR, EASTWARD := normal, WESTWARD := reverse,
           SIGNAL := EB_SIGNAL, RAISE := EB_RAISE, CUT_OUT := EB_CUT_OUT, RESTORE := LOWER OR EB_RESTORE,
           CREW_RAISE := EB_CREW_RAISE, CREW_LOWER := EB_CREW_LOWER);
  wb_track(LINE := WB, PLACE := WB_PLACE, ISLAND_TR := WB_ISLAND_TR, EASTWARD := reverse, WESTWARD := normal,
           SIGNAL := WB_SIGNAL, RAISE := WB_RAISE, CUT_OUT := WB_CUT_OUT, RESTORE := LOWER OR WB_RESTORE,
           CREW_RAISE := WB_CREW_RAISE, CREW_LOWER := WB_CREW_LOWER);
  ON_ISLAND := eb_track.ON_ISLAND OR wb_track.ON_ISLAND;
  CUT_OUT_ALARM := eb_track.ALARM OR wb_track.ALARM;

  (* Rules 3, 5, 11 and 14: the lever, another road and the test switch can start the warning, but never end it. *)
  TRAIN := NOT eb_track.CLEAR OR NOT wb_track.CLEAR OR OTHER_ROAD;
  XR := NOT (TRAIN OR LOWER OR TEST);

  gates(XR := XR, GATE_UP := GATE_UP, GATE_DOWN := GATE_DOWN, GATE_DELAY := LIGHTS_BEFORE_GATES,
        GATE_HOLD => GATE_HOLD, ALARM => GATE_ALARM,
        LAMP_A => LAMP_A, LAMP_B => LAMP_B, LIGHTS => LIGHTS, BELL => BELL);

  (* Rule 14. *)
  CASE_LAMP := AC_ON AND (eb_track.APPROACHING OR wb_track.APPROACHING OR ON_ISLAND OR OTHER_ROAD);

  (* C10: the panels say why a button or a lever did not raise the gates. *)
  eb_pressed(CLK := EB_RAISE);
  wb_pressed(CLK := WB_RAISE);
  eb_crew_pressed(CLK := EB_CREW_RAISE);
  wb_crew_pressed(CLK := WB_CREW_RAISE);
  IF eb_pressed.Q OR eb_crew_pressed.Q THEN
    refusal := WHY_NOT_RAISED(XR OR (eb_track.ACCEPTED AND NOT eb_track.MASKED), ON_ISLAND, LOWER, eb_track.REFUSAL);
  ELSIF wb_pressed.Q OR wb_crew_pressed.Q THEN
    refusal := WHY_NOT_RAISED(XR OR (wb_track.ACCEPTED AND NOT wb_track.MASKED), ON_ISLAND, LOWER, wb_track.REFUSAL);
  ELSIF LOWER AND NOT lever_before THEN
    refusal := '';
  ELSIF lever_before AND NOT LOWER THEN
    refusal := WHY_NOT_RAISED(XR, ON_ISLAND, LOWER, NOT_REFUSED);
  END_IF;
  lever_before := LOWER;
END_FUNCTION_BLOCK

(* What to tell a watchman who has asked for the gates to rise. *)
FUNCTION WHY_NOT_RAISED : STRING
VAR_INPUT
  RISING : BOOL;             (* the gates are rising, or will as soon as the train is known to have stopped *)
  ON_ISLAND, LOWER : BOOL;
  BY_TRACK : RAISE_REFUSAL;  (* the answer of the track whose button was pressed *)
END_VAR
  IF ON_ISLAND THEN
    WHY_NOT_RAISED := 'A train is on the crossing';
  ELSIF LOWER THEN
    WHY_NOT_RAISED := 'The lever is down';
  ELSIF BY_TRACK <> NOT_REFUSED THEN
    WHY_NOT_RAISED := RAISE_REFUSAL_TEXT(BY_TRACK);
  ELSIF NOT RISING THEN
    WHY_NOT_RAISED := 'A train, the trainmen or the test switch still holds the warning';
  END_IF;
END_FUNCTION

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
  ave17_lever, bwy_lever : R_TRIG;
END_VAR
  ave17_eb(CLK := AVE17_EB_RAISE);
  ave17_wb(CLK := AVE17_WB_RAISE);
  bwy_eb(CLK := BWY_EB_RAISE);
  bwy_wb(CLK := BWY_WB_RAISE);
  ave17_lever(CLK := AVE17_LOWER);
  bwy_lever(CLK := BWY_LOWER);

  LOWER := SEL(TRANSFER, AVE17_LOWER, BWY_LOWER);
  EB_RAISE := SEL(TRANSFER, ave17_eb.Q, bwy_eb.Q);
  WB_RAISE := SEL(TRANSFER, ave17_wb.Q, bwy_wb.Q);

  IF TRANSFER AND (ave17_lever.Q OR ave17_eb.Q OR ave17_wb.Q) THEN
    refusal := 'Broadway has control of that crossing';
  ELSIF NOT TRANSFER AND (bwy_lever.Q OR bwy_eb.Q OR bwy_wb.Q) THEN
    refusal := 'Seventeenth avenue has control of that crossing';
  END_IF;
END_FUNCTION_BLOCK
