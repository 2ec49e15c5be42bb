(* Crossings on a TRACK_LINE (see line.st). A site calls GUARDED_CROSSING (see guarded_crossing.st) or the simpler
   LINE_CROSSING. Each calls the other two blocks here. *)

TYPE
  (* Where a road crosses a line. *)
  CROSSING_PLACE : STRUCT
    island : INT;  (* the number of the circuit over the road *)
    west_edge : DINT;  (* the position of the road's west edge, in feet *)
    east_edge : DINT;  (* the position of the road's east edge, in feet *)
  END_STRUCT;

  (* The speed and the warning time that an approach is designed for. The approach includes every circuit that is
     needed to give this warning at this speed. For example, 30 s at 60 mph needs every circuit that reaches within
     2,640 ft of the road. *)
  APPROACH_DESIGN : STRUCT
    mph : REAL;  (* the speed of the fastest train *)
    warning : TIME;  (* the warning time that a train must get *)
    selective : BOOL;  (* speed selection: start at the last joint that still gives the train `warning` *)
  END_STRUCT;

  (* Where an analogue approach lies, as seen from one crossing. The layout provides it: for the crossing `elm` and
     the input `t1_west_ez`, it is LAYOUT.elm.t1_west_ez. *)
  APPROACH_PLAN : STRUCT
    far_end : REAL;  (* from the nearer edge of the road to where the approach reads 100, in feet *)
    near_end : REAL;  (* from that edge to where it reads 0, in feet *)
    mph : REAL;  (* the speed limit for trains that come toward the road *)
  END_STRUCT;
END_TYPE

(* The approach on one side of a crossing. It decides when a train starts the warning. The warning then
   continues until the approach is empty.

   Without speed selection, a train starts the warning when it enters the approach. With speed selection, it starts
   the warning in the first circuit whose end nearer the road is too close to give it the design's warning time, or
   is less than 750 ft from the road. A train with an unknown heading or speed starts the warning at once.

   With a FLOOR, the block also gives that much warning in two cases where timing cannot:
   - A train that has stood and goes on is taken to run at the design's speed.
   - A train that is overdue at a joint is taken to run on at its pace, through a circuit that does not detect it.
     This request ends if the train is overdue at the following joint too, because it has then stopped.

   A directional stick makes the block ignore trains that are moving away. Any other train in the approach drops the
   stick. On a failure the block requests the warning. *)
FUNCTION_BLOCK LINE_APPROACH
VAR_IN_OUT
  LINE : TRACK_LINE;  (* the track *)
END_VAR
VAR_INPUT
  ISLAND : INT;              (* the number of the circuit over the road *)
  OUTWARD : INT;             (* -1 for the west side, +1 for the east side *)
  EDGE : DINT;               (* the position of the road's edge on this side *)
  DESIGN : APPROACH_DESIGN;  (* the speed and warning time for trains that come from this side *)
  START : BOOL;              (* starts the warning for a train in the approach, at any speed *)
  SIGNAL : INT;              (* the last circuit before a signal at stop, or 0; trains held there are ignored *)
  STICK_EXPIRY : TIME;       (* the stick drops at the latest this long after the island is proved clear *)
  FLOOR : TIME;              (* the least warning for a restarting or undetected train; T#0s makes no allowance *)
  TRUST_TIMING : BOOL;       (* a restarting train is taken at its timed speed, in spite of FLOOR *)
  DROP_STICK : BOOL;         (* TRUE drops the stick *)
END_VAR
VAR_OUTPUT
  OCCUPIED : BOOL;   (* a train is in the approach, even if it is moving away *)
  TRAINS : INT;      (* the number of trains that are neither moving away nor held by the signal *)
  NEW_TRAIN : BOOL;  (* a train enters the approach, or appears in it, in this scan *)
  STARTED : BOOL;    (* this approach requests the warning *)
  OVERDUE : BOOL;    (* it requests the warning for a train that may be running on undetected *)
  FRONT : INT;       (* the circuit nearest the road that holds one of TRAINS, or 0 *)
  ADVANCED : BOOL;   (* a train that is not moving away enters a circuit of the approach in this scan *)
END_VAR
VAR CONSTANT
  POSITIVE_FEET : DINT := 750;  (* a circuit that ends nearer the road than this always starts the warning *)
  OVERDUE_MARGIN : TIME := T#2s;
  FEET_PER_MPH_MS : LREAL := 5280.0 / 3600000.0;
END_VAR
VAR
  stick : DIRECTIONAL_STICK;
END_VAR
VAR_TEMP
  n : INT;
  feet_per_mph : LREAL;           (* the distance covered in the design's warning time, at 1 mph *)
  west_limit, east_limit : LREAL; (* the approach has every circuit that reaches between these *)
  next_joint : DINT;              (* from the road to the nearer end of circuit n *)
  far_joint, joint_after : DINT;  (* to its further end, and to the nearer end of the circuit ahead of it *)
  to_warn, to_show : TIME;        (* from entering circuit n until the train needs FLOOR, and until it must be seen *)
  present, present_before, held, all_receding, due : BOOL;
END_VAR
  feet_per_mph := 5280.0 * TIME_TO_LREAL(DESIGN.warning) / 3600000.0;
  west_limit := EDGE - DESIGN.mph * feet_per_mph;
  east_limit := EDGE + DESIGN.mph * feet_per_mph;
  OCCUPIED := FALSE;
  TRAINS := 0;
  NEW_TRAIN := FALSE;
  OVERDUE := FALSE;
  FRONT := 0;
  ADVANCED := FALSE;
  all_receding := TRUE;

  n := ISLAND + OUTWARD;
  WHILE LINE[n].east_end > west_limit AND LINE[n].west_end < east_limit DO
    held := held OR n = SIGNAL;
    present := LINE[n].occupied OR LINE[n].lost;
    IF present THEN
      OCCUPIED := TRUE;
      all_receding := all_receding AND LINE[n].heading = OUTWARD;
      IF LINE[n].entered THEN
        NEW_TRAIN := NEW_TRAIN OR LINE[n].heading = 0;
        ADVANCED := ADVANCED OR LINE[n].heading <> OUTWARD;
      END_IF;
      IF NOT held THEN
        next_joint := ABS(SEL(OUTWARD = 1, LINE[n].east_end, LINE[n].west_end) - EDGE);
        IF NOT present_before THEN
          TRAINS := TRAINS + 1;
          FRONT := SEL(FRONT = 0, FRONT, n);
        END_IF;
        due := due OR NOT DESIGN.selective OR next_joint < POSITIVE_FEET OR LINE[n].heading <> -OUTWARD
               OR LINE[n].mph * feet_per_mph > next_joint
               OR (LINE[n].gathering AND NOT TRUST_TIMING
                   AND DESIGN.mph * TIME_TO_LREAL(FLOOR) * FEET_PER_MPH_MS > next_joint);
      END_IF;
    END_IF;
    present_before := present;
    n := n + OUTWARD;
  END_WHILE;

  (* The circuit beyond shows a train arriving even when the outermost one is occupied already, or has failed. *)
  NEW_TRAIN := NEW_TRAIN OR (LINE[n].entered AND LINE[n].heading <> OUTWARD)
               OR (LINE[n - OUTWARD].entered AND LINE[n - OUTWARD].heading <> OUTWARD);

  stick(OK := all_receding AND NOT NEW_TRAIN AND NOT DROP_STICK, ENTRY := LINE[ISLAND - OUTWARD].occupied,
        ISLAND := LINE[ISLAND].occupied, EXIT_SIDE := OCCUPIED, EXPIRY := STICK_EXPIRY);
  IF stick.Q THEN
    TRAINS := 0;
    FRONT := 0;
  END_IF;
  STARTED := (STARTED OR due OR START) AND TRAINS > 0;

  (* The next train to come is the one at FRONT, or else one in the circuit beyond the approach. *)
  IF FLOOR > T#0s AND NOT STARTED AND (FRONT > 0 OR NOT (held OR n = SIGNAL)) THEN
    n := SEL(FRONT > 0, n, FRONT);
    IF (LINE[n].occupied OR LINE[n].lost) AND LINE[n].heading = -OUTWARD AND LINE[n].pace > 0.0 THEN
      joint_after := ABS(SEL(OUTWARD = 1, LINE[n - OUTWARD].east_end, LINE[n - OUTWARD].west_end) - EDGE);
      IF LINE[n].pace * TIME_TO_LREAL(FLOOR) * FEET_PER_MPH_MS > joint_after THEN
        far_joint := ABS(SEL(OUTWARD = 1, LINE[n].west_end, LINE[n].east_end) - EDGE);
        to_warn := RUNNING_TIME(DINT_TO_REAL(far_joint), LINE[n].pace) - FLOOR;
        to_show := RUNNING_TIME(DINT_TO_REAL(far_joint - joint_after), LINE[n].pace) + OVERDUE_MARGIN;
        OVERDUE := TIME() - LINE[n].entered_at >= to_warn AND TIME() - LINE[n].entered_at < to_show;
      END_IF;
    END_IF;
  END_IF;
END_FUNCTION_BLOCK

(* The raise and lower buttons that a switching crew uses at a crossing, for one track. Neither button works while
   the island is occupied. LOWER starts the warning. That warning ends when the crew presses RAISE, the train reaches
   the island, or the track clears. On an empty track it ends after IDLE_TIME.

   A stuck raise button acts only once. A stuck lower button keeps the warning on. *)
FUNCTION_BLOCK CREW_BUTTONS
VAR_INPUT
  RAISE : BOOL;               (* TRUE while pressed *)
  LOWER : BOOL;               (* TRUE while pressed *)
  ISLAND : BOOL;              (* the island is occupied *)
  APPROACH : BOOL;            (* either approach is occupied *)
  IDLE_TIME : TIME := T#60s;  (* how long a press of LOWER lasts on an empty track *)
END_VAR
VAR_OUTPUT
  RAISED : BOOL;   (* TRUE for one scan: the crew asks to cut the train out *)
  LOWERED : BOOL;  (* the crew requests the warning *)
END_VAR
VAR
  pressed : R_TRIG;
  track_cleared : F_TRIG;
  idle : TON;
END_VAR
  pressed(CLK := RAISE);
  track_cleared(CLK := APPROACH);
  idle(IN := LOWERED AND NOT LOWER AND NOT APPROACH, PT := IDLE_TIME);
  RAISED := pressed.Q AND NOT ISLAND;
  LOWERED := NOT ISLAND AND (LOWER OR (LOWERED AND NOT (RAISED OR track_cleared.Q OR idle.Q)));
END_FUNCTION_BLOCK

(* The logic for one track at one crossing on a TRACK_LINE. Trains may run in either direction. It includes speed
   selection, directional sticks, crew buttons and a cut-out. Use one instance for each track, and AND their CLEAR
   outputs to get the crossing relay.

   A cut-out makes the crossing ignore one train, such as a train that stands at a station. It works only while that
   train is the only one in the approaches. It ends when a second train arrives, when the island is occupied, or when
   the track clears. An occupied island always gives a warning.

   This block cuts out any train, even one that is running, and keeps the cut-out as far as the island. For a new
   site, use GUARDED_CROSSING, which does neither.

   On a failure it warns. After a restart or an outage, any occupied circuit gives a warning. *)
FUNCTION_BLOCK LINE_CROSSING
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
  CUT_OUT : BOOL;                (* set TRUE for one scan to cut out the train in the approach *)
  RESTORE : BOOL;                (* ends the cut-out, and prevents a new one while TRUE *)
  CREW_RAISE : BOOL;             (* the crew's raise button *)
  CREW_LOWER : BOOL;             (* the crew's lower button *)
  STICK_EXPIRY : TIME := T#15m;  (* a stick drops at the latest this long after the island clears *)
  LOS_TIME : TIME := T#5s500ms;  (* give the tracker's LOS_TIME; it counts as part of STICK_EXPIRY *)
END_VAR
VAR_OUTPUT
  CLEAR : BOOL;        (* this track requests no warning *)
  ON_ISLAND : BOOL;    (* the island is occupied, or a train has vanished on it *)
  APPROACHING : BOOL;  (* a train is in an approach, and is not known to be moving away *)
  MASKED : BOOL;       (* that train is cut out *)
END_VAR
VAR
  west, east : LINE_APPROACH;
  crew : CREW_BUTTONS;
  mask : STICK_LATCH;
END_VAR
  ON_ISLAND := LINE[PLACE.island].occupied OR (LINE[PLACE.island].lost AND LINE[PLACE.island].heading <> 0);
  west(LINE := LINE, ISLAND := PLACE.island, OUTWARD := -1, EDGE := PLACE.west_edge, DESIGN := EASTWARD,
       START := START, SIGNAL := SIGNAL, STICK_EXPIRY := STICK_EXPIRY - LOS_TIME);
  east(LINE := LINE, ISLAND := PLACE.island, OUTWARD := 1, EDGE := PLACE.east_edge, DESIGN := WESTWARD,
       START := START, SIGNAL := SIGNAL, STICK_EXPIRY := STICK_EXPIRY - LOS_TIME);
  APPROACHING := west.TRAINS + east.TRAINS > 0;

  crew(RAISE := CREW_RAISE, LOWER := CREW_LOWER, ISLAND := ON_ISLAND, APPROACH := west.OCCUPIED OR east.OCCUPIED);
  mask(PICK := CUT_OUT OR crew.RAISED,
       HOLD := west.TRAINS + east.TRAINS = 1 AND (CUT_OUT OR NOT (west.NEW_TRAIN OR east.NEW_TRAIN))
               AND NOT (ON_ISLAND OR RESTORE OR crew.LOWERED),
       Q => MASKED);

  CLEAR := ISLAND_TR AND NOT ON_ISLAND AND NOT crew.LOWERED AND (MASKED OR NOT (west.STARTED OR east.STARTED));
END_FUNCTION_BLOCK
