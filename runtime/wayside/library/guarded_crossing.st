(* A crossing on a TRACK_LINE (see line.st) that no one press of a button can open in front of a running train. *)

(* Why a raise button did nothing. *)
TYPE
  RAISE_REFUSAL : (NOT_REFUSED, REFUSED_ON_ISLAND, REFUSED_LOWERED, REFUSED_NO_TRAIN, REFUSED_SECOND_TRAIN,
                   REFUSED_RUNNING);
END_TYPE

(* Returns a refusal in words, for a panel. It returns an empty string for NOT_REFUSED. *)
FUNCTION RAISE_REFUSAL_TEXT : STRING
VAR_INPUT
  REFUSAL : RAISE_REFUSAL;  (* from a GUARDED_CROSSING *)
END_VAR
  CASE REFUSAL OF
    REFUSED_ON_ISLAND: RAISE_REFUSAL_TEXT := 'A train is on the crossing';
    REFUSED_LOWERED: RAISE_REFUSAL_TEXT := 'The gates are held down by hand';
    REFUSED_NO_TRAIN: RAISE_REFUSAL_TEXT := 'No train is approaching on that track';
    REFUSED_SECOND_TRAIN: RAISE_REFUSAL_TEXT := 'That track has a second train';
    REFUSED_RUNNING: RAISE_REFUSAL_TEXT := 'The train has not been seen to stop';
  END_CASE;
END_FUNCTION

(* Shows that a press was refused, for 10 s or until a press is accepted. It starts dark, and controls nothing. *)
FUNCTION_BLOCK REFUSAL_LAMP
VAR_INPUT
  PRESSED : BOOL;          (* TRUE for one scan when the button is pressed *)
  REASON : RAISE_REFUSAL;  (* why that press is refused, or NOT_REFUSED *)
END_VAR
VAR_OUTPUT
  LIT : BOOL;             (* the lamp *)
  SHOWN : RAISE_REFUSAL;  (* the reason, while the lamp is lit *)
END_VAR
VAR CONSTANT
  SHOW_TIME : TIME := T#10s;
END_VAR
VAR
  lit_at : TIME;
END_VAR
  IF PRESSED AND REASON <> NOT_REFUSED THEN
    SHOWN := REASON;
    lit_at := TIME();
  ELSIF LIT AND (PRESSED OR TIME() - lit_at >= SHOW_TIME) THEN
    SHOWN := NOT_REFUSED;
    lit_at := T#0s;
  END_IF;
  LIT := SHOWN <> NOT_REFUSED;
END_FUNCTION_BLOCK

(* The logic for one track at one crossing on a TRACK_LINE. Trains may run in either direction. It includes speed
   selection, directional sticks, raise and lower buttons and a cut-out. Use one instance for each track, and AND their
   CLEAR outputs to get the crossing relay. An occupied island always gives a warning.

   A cut-out makes the crossing ignore one train, which must be the only one in the approaches. A raise button gives a
   cut-out if the train has stopped (see TRAIN_HAS_STOPPED), or if its next joint is still far enough from the road
   for the design's warning. Any other press is refused, shown, and not remembered. A stuck button acts only once.

   A train that shunts its next circuit late looks as if it had stopped. Where that could leave it less than 20 s, the
   cut-out begins only once the train has been overdue for 5 s. A press in that time is kept until then.

   The cut-out ends when its train enters a circuit nearer the road, or a second train arrives. The warning then starts
   at once, at any speed. A train that backs away stays cut out.

   A stick lasts for 3.5 min after the island clears, behind a train that came at 60 mph or at an unknown speed. Behind
   a slower train it lasts longer in proportion, up to 15 min. Clearing a signal drops the stick on its side.

   On a failure it warns. After a restart or an outage, any occupied circuit gives a warning. *)
FUNCTION_BLOCK GUARDED_CROSSING
VAR_IN_OUT
  LINE : TRACK_LINE;  (* the track; call its TRAIN_TRACKER before this block *)
END_VAR
VAR_INPUT
  PLACE : CROSSING_PLACE;        (* the island's circuit and the road's edges *)
  ISLAND_TR : BOOL;              (* the island's track relay; FALSE makes CLEAR FALSE directly *)
  EASTWARD : APPROACH_DESIGN;    (* the design speed and warning time for eastward trains *)
  WESTWARD : APPROACH_DESIGN;    (* the design speed and warning time for westward trains *)
  START : BOOL;                  (* starts the warning for a train in an approach, at any speed *)
  SIGNAL : INT;                  (* the last circuit before a signal at stop, or 0; trains held there are ignored *)
  RAISE : BOOL;                  (* a watchman's raise button *)
  CUT_OUT : BOOL;                (* each rise gives one cut-out, as soon as the train has stopped, if still TRUE *)
  RESTORE : BOOL;                (* ends the cut-out, and prevents a new one while TRUE *)
  CREW_RAISE : BOOL;             (* the crew's raise button *)
  CREW_LOWER : BOOL;             (* the crew's lower button *)
  FLOOR : TIME := T#23s;         (* the least warning for a restarting or undetected train: see LINE_APPROACH *)
  TRUST_TIMING : BOOL;           (* a restarting train is taken at its timed speed, in spite of FLOOR *)
  LOS_TIME : TIME := T#5s500ms;  (* give the tracker's LOS_TIME; it counts as part of a stick's time *)
END_VAR
VAR_OUTPUT
  CLEAR : BOOL;             (* this track requests no warning *)
  ON_ISLAND : BOOL;         (* the island is occupied, or a train has vanished on it *)
  APPROACHING : BOOL;       (* a train is in an approach, and is not known to be moving away *)
  MASKED : BOOL;            (* that train is cut out *)
  ALARM : BOOL;             (* it has been cut out for 15 min *)
  REFUSED : BOOL;           (* for a lamp: the last press was refused, less than 10 s ago *)
  REFUSAL : RAISE_REFUSAL;  (* the reason, while REFUSED is TRUE *)
  ACCEPTED : BOOL;          (* the train is cut out, or a press is being kept for it *)
END_VAR
VAR CONSTANT
  STICK_FEET : REAL := 18480.0;  (* a stick lasts as long as its train needs to run 3.5 miles, *)
  STICK_MPH : REAL := 60.0;      (* at no more than this speed *)
  LONGEST_STICK : TIME := T#15m;
  SLOWEST_MPH : REAL := 10.0;
  TAIL_MARGIN : TIME := T#100ms;
  LONGEST_TAIL : TIME := T#7s500ms;  (* so that the warning still ends within 8 s *)
  ALARM_TIME : TIME := T#15m;
  LATE_SHUNT : TIME := T#5s;
  TIME_TO_SPARE : TIME := T#25s500ms;  (* leaves 20 s after a late shunt, and allows for an error of timing *)
END_VAR
VAR
  west, east : LINE_APPROACH;
  crew : CREW_BUTTONS;
  lamp : REFUSAL_LAMP;
  tail : TOF;
  stick_time, tail_time : TIME;
  signal_before : INT;
  raise_before, crew_raise_before, cut_out_before : BOOL;
  waiting : BOOL;  (* CUT_OUT is waiting for the train to stop *)
  masked_at : TIME;
END_VAR
VAR_TEMP
  was_on_island, drop_west, drop_east, pressed, was_lowered, moved, allowed, harmless : BOOL;
  reason : RAISE_REFUSAL;
  front : LINE_CIRCUIT;
  design : APPROACH_DESIGN;
  tail_feet : DINT;   (* from where a train enters the island to the far edge of the road *)
  next_joint : DINT;  (* from the road to the joint at which a cut-out would end *)
  fastest : REAL;
  margin : TIME;
END_VAR
  was_on_island := ON_ISLAND;
  ON_ISLAND := LINE[PLACE.island].occupied OR (LINE[PLACE.island].lost AND LINE[PLACE.island].heading <> 0);
  IF LINE[PLACE.island].entered THEN
    stick_time := MIN(RUNNING_TIME(STICK_FEET, MIN(LINE[PLACE.island].mph, STICK_MPH)), LONGEST_STICK) - LOS_TIME;
    tail_feet := SEL(LINE[PLACE.island].heading = 1, LINE[PLACE.island].east_end - PLACE.west_edge,
                     PLACE.east_edge - LINE[PLACE.island].west_end);
    tail_time := RUNNING_TIME(DINT_TO_REAL(tail_feet), MAX(LINE[PLACE.island].mph, SLOWEST_MPH));
    tail_time := MIN(tail_time + TAIL_MARGIN, LONGEST_TAIL) - LOS_TIME;
  END_IF;

  (* In case the island stops detecting, a slow train's tail is timed from the circuit before it until past the road. *)
  IF tail_time > T#0s OR tail.Q THEN
    tail(IN := LINE[PLACE.island - LINE[PLACE.island].heading].occupied AND (ON_ISLAND OR tail.IN), PT := tail_time);
  END_IF;

  (* The island has missed a train that comes off it undetected, or that is still behind it when it clears. That drops
     the stick. So does a signal that is cleared for the leaving train to come back. *)
  IF NOT ON_ISLAND THEN
    drop_west := LINE[PLACE.island - 1].entered OR (was_on_island AND LINE[PLACE.island + 1].shunted);
    drop_east := LINE[PLACE.island + 1].entered OR (was_on_island AND LINE[PLACE.island - 1].shunted);
  END_IF;
  IF SIGNAL = 0 AND signal_before <> 0 THEN
    drop_west := drop_west OR signal_before < PLACE.island;
    drop_east := drop_east OR signal_before > PLACE.island;
  END_IF;
  signal_before := SIGNAL;

  (* A cut-out holds its train's warning started, ready for when it ends. *)
  west(LINE := LINE, ISLAND := PLACE.island, OUTWARD := -1, EDGE := PLACE.west_edge, DESIGN := EASTWARD,
       START := START OR MASKED, SIGNAL := SIGNAL, FLOOR := FLOOR, TRUST_TIMING := TRUST_TIMING,
       STICK_EXPIRY := stick_time, DROP_STICK := drop_west);
  east(LINE := LINE, ISLAND := PLACE.island, OUTWARD := 1, EDGE := PLACE.east_edge, DESIGN := WESTWARD,
       START := START OR MASKED, SIGNAL := SIGNAL, FLOOR := FLOOR, TRUST_TIMING := TRUST_TIMING,
       STICK_EXPIRY := stick_time, DROP_STICK := drop_east);
  APPROACHING := west.TRAINS + east.TRAINS > 0;

  was_lowered := crew.LOWERED;
  crew(RAISE := CREW_RAISE, LOWER := CREW_LOWER, ISLAND := ON_ISLAND, APPROACH := west.OCCUPIED OR east.OCCUPIED);
  pressed := (RAISE AND NOT raise_before) OR (CREW_RAISE AND NOT crew_raise_before);
  raise_before := RAISE;
  crew_raise_before := CREW_RAISE;

  (* The cut-out. *)
  IF pressed OR CUT_OUT OR cut_out_before OR MASKED OR ACCEPTED THEN
    moved := west.ADVANCED OR east.ADVANCED OR west.NEW_TRAIN OR east.NEW_TRAIN;
    allowed := west.TRAINS + east.TRAINS = 1 AND NOT (moved OR ON_ISLAND OR RESTORE OR crew.LOWERED);
    waiting := CUT_OUT AND (NOT cut_out_before OR (waiting AND NOT (moved OR RESTORE OR crew.LOWERED)));
    cut_out_before := CUT_OUT;
    MASKED := MASKED AND allowed;
    ACCEPTED := ACCEPTED AND allowed;
    IF (pressed OR waiting OR ACCEPTED) AND allowed AND NOT MASKED THEN
      IF west.TRAINS = 1 THEN
        front := LINE[west.FRONT];
        design := EASTWARD;
        next_joint := PLACE.west_edge - front.east_end;
      ELSE
        front := LINE[east.FRONT];
        design := WESTWARD;
        next_joint := front.west_end - PLACE.east_edge;
      END_IF;
      harmless := pressed AND (west.STARTED OR east.STARTED) AND NOT front.gathering
                  AND RUNNING_TIME(DINT_TO_REAL(next_joint), front.mph) >= design.warning;
      (* If the train only seems overdue because the next circuit shunts late, it is running no faster than this. *)
      fastest := AVERAGE_MPH(DINT_TO_REAL(front.east_end - front.west_end), TIME() - front.entered_at - LATE_SHUNT);
      IF front.pace > 0.0 THEN
        fastest := MIN(fastest, front.pace);
      END_IF;
      IF RUNNING_TIME(DINT_TO_REAL(next_joint), fastest) < TIME_TO_SPARE THEN
        margin := LATE_SHUNT;
      END_IF;
      IF harmless OR TRAIN_HAS_STOPPED(front, margin) THEN
        MASKED := TRUE;
        masked_at := TIME();
      END_IF;
      ACCEPTED := MASKED OR ((pressed OR ACCEPTED) AND TRAIN_HAS_STOPPED(CIRCUIT := front));
    END_IF;
    IF MASKED THEN
      waiting := FALSE;
    ELSE
      masked_at := T#0s;
    END_IF;
    ALARM := MASKED AND TIME() - masked_at >= ALARM_TIME;
  END_IF;

  CLEAR := ISLAND_TR AND NOT ON_ISLAND AND NOT crew.LOWERED
           AND (MASKED OR NOT (west.STARTED OR east.STARTED OR west.OVERDUE OR east.OVERDUE OR tail.Q));

  (* The refusal. A press that only cancels the crew's lower button has done its job. *)
  IF pressed OR REFUSED THEN
    IF ACCEPTED OR (was_lowered AND CLEAR) THEN
      reason := NOT_REFUSED;
    ELSIF ON_ISLAND THEN
      reason := REFUSED_ON_ISLAND;
    ELSIF RESTORE OR crew.LOWERED THEN
      reason := REFUSED_LOWERED;
    ELSIF NOT APPROACHING THEN
      reason := REFUSED_NO_TRAIN;
    ELSIF west.TRAINS + east.TRAINS > 1 THEN
      reason := REFUSED_SECOND_TRAIN;
    ELSE
      reason := REFUSED_RUNNING;
    END_IF;
    lamp(PRESSED := pressed, REASON := SEL(pressed, NOT_REFUSED, reason), LIT => REFUSED, SHOWN => REFUSAL);
  END_IF;
END_FUNCTION_BLOCK
