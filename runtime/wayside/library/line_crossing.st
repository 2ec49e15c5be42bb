(* Crossings on a TRACK_LINE. *)

TYPE
  (* Where a road crosses a line. *)
  CROSSING_PLACE : STRUCT
    island : INT;  (* the number of the circuit over the road *)
    west_edge : DINT;
    east_edge : DINT;
  END_STRUCT;

  (* What an approach is for. It takes in every circuit needed to give a train at `mph` the `warning`. *)
  APPROACH_DESIGN : STRUCT
    mph : REAL;
    warning : TIME;
    selective : BOOL;  (* a slower train starts the warning at the last joint that still gives it as much *)
  END_STRUCT;
END_TYPE

(* One side of a LINE_CROSSING. Once a train has started the warning, it goes on until the approach is empty. A train
   whose heading or speed is unknown starts it at once. A directional stick masks trains that are going away, and
   anything else in the approach releases the stick. It fails calling for the warning. *)
FUNCTION_BLOCK LINE_APPROACH
VAR_IN_OUT
  LINE : TRACK_LINE;  (* the track *)
END_VAR
VAR_INPUT
  ISLAND : INT;              (* the number of the circuit over the road *)
  OUTWARD : INT;             (* -1 for the west side, +1 for the east side *)
  EDGE : DINT;               (* the position of the road's edge on this side *)
  DESIGN : APPROACH_DESIGN;  (* for trains that come from this side *)
  START : BOOL;              (* starts the warning for a train in the approach, whatever its speed *)
  SIGNAL : INT;              (* the circuit just outside a signal that is holding trains, or 0 *)
  STICK_EXPIRY : TIME;       (* how long after the island is proved clear the stick may last *)
END_VAR
VAR_OUTPUT
  OCCUPIED : BOOL;   (* there is a train, even one that is going away *)
  TRAINS : INT;      (* how many are neither going away nor held by the signal *)
  NEW_TRAIN : BOOL;  (* one arrives or appears in this scan *)
  STARTED : BOOL;    (* the warning is called for *)
END_VAR
VAR CONSTANT
  POSITIVE_FEET : DINT := 750;  (* a circuit that ends nearer the road than this always starts the warning *)
END_VAR
VAR
  stick : DIRECTIONAL_STICK;
END_VAR
VAR_TEMP
  n : INT;
  feet_per_mph : LREAL;           (* covered during the design's warning *)
  west_limit, east_limit : LREAL; (* the approach has every circuit that reaches between these *)
  next_joint : DINT;              (* from the road to the nearer end of circuit n *)
  present, present_before, held, all_receding, due : BOOL;
END_VAR
  feet_per_mph := 5280.0 * TIME_TO_LREAL(DESIGN.warning) / 3600000.0;
  west_limit := EDGE - DESIGN.mph * feet_per_mph;
  east_limit := EDGE + DESIGN.mph * feet_per_mph;
  OCCUPIED := FALSE;
  TRAINS := 0;
  NEW_TRAIN := FALSE;
  all_receding := TRUE;

  n := ISLAND + OUTWARD;
  WHILE LINE[n].east_end > west_limit AND LINE[n].west_end < east_limit DO
    held := held OR n = SIGNAL;
    present := LINE[n].occupied OR LINE[n].lost;
    IF present THEN
      OCCUPIED := TRUE;
      all_receding := all_receding AND LINE[n].heading = OUTWARD;
      NEW_TRAIN := NEW_TRAIN OR (LINE[n].entered AND LINE[n].heading = 0);
      IF NOT held THEN
        next_joint := ABS(SEL(OUTWARD = 1, LINE[n].east_end, LINE[n].west_end) - EDGE);
        TRAINS := TRAINS + BOOL_TO_INT(NOT present_before);
        due := due OR NOT DESIGN.selective OR next_joint < POSITIVE_FEET OR LINE[n].heading <> -OUTWARD
               OR LINE[n].mph * feet_per_mph > next_joint;
      END_IF;
    END_IF;
    present_before := present;
    n := n + OUTWARD;
  END_WHILE;

  (* The circuit beyond shows a train arriving even when the outermost one is occupied already, or has failed. *)
  NEW_TRAIN := NEW_TRAIN OR (LINE[n].entered AND LINE[n].heading <> OUTWARD)
               OR (LINE[n - OUTWARD].entered AND LINE[n - OUTWARD].heading <> OUTWARD);

  stick(OK := all_receding AND NOT NEW_TRAIN, ENTRY := LINE[ISLAND - OUTWARD].occupied,
        ISLAND := LINE[ISLAND].occupied, EXIT_SIDE := OCCUPIED, EXPIRY := STICK_EXPIRY);
  IF stick.Q THEN
    TRAINS := 0;
  END_IF;
  STARTED := (STARTED OR due OR START) AND TRAINS > 0;
END_FUNCTION_BLOCK

(* A switching crew's raise and lower buttons for one track. Both do nothing on an occupied island. Lower starts the
   warning until raise is pressed, the train reaches the island, or the track is clear. A raise button that sticks
   acts once, and a lower button that sticks keeps the warning going. *)
FUNCTION_BLOCK CREW_BUTTONS
VAR_INPUT
  RAISE : BOOL;               (* TRUE while pressed *)
  LOWER : BOOL;               (* TRUE while pressed *)
  ISLAND : BOOL;              (* the island is occupied *)
  APPROACH : BOOL;            (* either approach is occupied *)
  IDLE_TIME : TIME := T#60s;  (* how long a press of LOWER lasts on an empty track *)
END_VAR
VAR_OUTPUT
  RAISED : BOOL;   (* TRUE for one scan: cut the train out *)
  LOWERED : BOOL;  (* the crew calls for the warning *)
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

(* One track at a crossing on a TRACK_LINE, for trains in either direction: speed selection, directional sticks, crew
   buttons and a cut-out. AND the CLEAR of every track to get the crossing relay. A cut-out masks one train, and only
   while it is the only one: a second train, the island or an empty track ends it. An occupied island always warns.
   It fails warning, and after a restart or an outage whatever is occupied warns. *)
FUNCTION_BLOCK LINE_CROSSING
VAR_IN_OUT
  LINE : TRACK_LINE;  (* the track, kept by a TRAIN_TRACKER that is called first *)
END_VAR
VAR_INPUT
  PLACE : CROSSING_PLACE;        (* the island's circuit and the road's edges *)
  ISLAND_TR : BOOL;              (* the island's track relay, wired straight through to CLEAR *)
  EASTWARD : APPROACH_DESIGN;    (* the speed and warning for eastward trains *)
  WESTWARD : APPROACH_DESIGN;    (* and for westward trains *)
  START : BOOL;                  (* starts the warning for a train in an approach, whatever its speed *)
  SIGNAL : INT;                  (* the circuit just outside a signal that is holding trains, or 0 *)
  CUT_OUT : BOOL;                (* TRUE for one scan: mask the train that is in an approach *)
  RESTORE : BOOL;                (* ends the cut-out, and refuses another *)
  CREW_RAISE : BOOL;             (* the crew's raise button *)
  CREW_LOWER : BOOL;             (* the crew's lower button *)
  STICK_EXPIRY : TIME := T#15m;  (* how long after the island clears a stick may last *)
  LOS_TIME : TIME := T#5s500ms;  (* the tracker's, which counts toward STICK_EXPIRY *)
END_VAR
VAR_OUTPUT
  CLEAR : BOOL;        (* this track calls for no warning *)
  ON_ISLAND : BOOL;    (* the island is occupied, or a train has vanished on it *)
  APPROACHING : BOOL;  (* a train is in an approach, and is not known to be going away *)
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
