(* Blocks for a level crossing that has its own approach circuits. The crossing relay (XR) is TRUE while there is no
   warning, and FALSE to warn. *)

(* One approach of a TRACK_CROSSING, which calls this block for you. It requests the warning while a train occupies
   the approach, unless that train is moving away. If the train vanishes (the circuit clears before the train reaches
   the island), the request continues for VANISH_TIME.

   On a failure it requests the warning. *)
FUNCTION_BLOCK CROSSING_APPROACH
VAR_INPUT
  OK : BOOL;                   (* FALSE while the inputs cannot be trusted *)
  TR : BOOL;                   (* the approach's track relay *)
  OCCUPIED : BOOL;             (* the approach is occupied, with loss-of-shunt protection *)
  RECEDING : BOOL;             (* a directional stick shows that the train is moving away *)
  ISLAND_CLEAR : BOOL;         (* no train is known to be on the island *)
  ISLAND_ENTERED : BOOL;       (* a train reaches the island in this scan *)
  VANISH_TIME : TIME := T#60s; (* how long the warning continues after a train vanishes *)
END_VAR
VAR_OUTPUT
  CLEAR : BOOL;     (* this approach requests no warning *)
  VANISHED : BOOL;  (* the warning continues because a train vanished *)
END_VAR
VAR
  expected : BOOL;  (* a train was seen here and has not reached the island *)
  unseen : TON;
END_VAR
  unseen(IN := TR AND OK, PT := VANISH_TIME);
  IF OK AND NOT TR AND NOT RECEDING AND ISLAND_CLEAR THEN
    expected := TRUE;
  ELSIF unseen.Q OR (OK AND OCCUPIED AND ISLAND_ENTERED) THEN
    expected := FALSE;
  END_IF;
  VANISHED := expected AND NOT OCCUPIED;
  CLEAR := (RECEDING OR NOT OCCUPIED) AND NOT expected;
END_FUNCTION_BLOCK

(* The logic for one track at a crossing: an island with one approach circuit on each side. Trains may run in either
   direction. Use one instance for each track, and AND their CLEAR outputs to get the crossing relay. Call either
   side "west", and the other side "east".

   An occupied island always gives a warning. A short loss of shunt does not end the warning. If a train vanishes
   before the island, the warning continues for VANISH_TIME. When a train has passed, a directional stick ends the
   warning behind it.

   Give the lengths of the three circuits. A stick then lasts only as long as its train should need to leave (see
   LEAVING_TIME). Without them, a circuit that fails behind a train hides an opposing train for STICK_EXPIRY.

   The stick ignores a loss of shunt only for RUN_OUT after the train leaves the island. After that time the train
   may really have left. So if the approach relay then picks up and drops again, the block assumes an opposing train,
   and warns until VANISH_TIME after the approach clears.

   On a failure it warns. After a restart or an outage, any occupied circuit gives a warning. It cannot warn for an
   approach that is stuck at clear, but the first train over that approach sets MISSED: wire it to an alarm. *)
FUNCTION_BLOCK TRACK_CROSSING
VAR_INPUT
  OK : BOOL;                      (* `<device>_ok` of the device that reads the track relays *)
  WEST_TR : BOOL;                 (* the track relay of the approach on one side *)
  ISLAND_TR : BOOL;               (* the track relay of the circuit over the road *)
  EAST_TR : BOOL;                 (* the track relay of the approach on the other side *)
  LOS_TIME : TIME := T#5s500ms;   (* a loss of shunt shorter than this is ignored *)
  VANISH_TIME : TIME := T#60s;    (* how long the warning continues after a train vanishes *)
  STICK_EXPIRY : TIME := T#15m;   (* a stick drops at the latest this long after the island clears *)
  RUN_OUT : TIME := T#20s;        (* the shortest time for a train's tail from the island to an approach's end *)
  WEST_LENGTH : INT;              (* the length of the west approach circuit, in feet or in metres *)
  ISLAND_LENGTH : INT;            (* the length of the island, in the same unit *)
  EAST_LENGTH : INT;              (* the length of the east approach circuit, in the same unit *)
END_VAR
VAR_OUTPUT
  CLEAR : BOOL;       (* this track requests no warning *)
  EAST_STICK : BOOL;  (* an eastward train is leaving over the east approach *)
  WEST_STICK : BOOL;  (* a westward train is leaving over the west approach *)
  VANISHED : BOOL;    (* the warning continues because a train vanished *)
  MISSED : BOOL;      (* a train came onto the island or left it unseen; TRUE until both approaches see one *)
END_VAR
VAR
  west, island, east : TRACK_CIRCUIT;
  eastward, westward : DIRECTIONAL_STICK;
  to_leave_east, to_leave_west : LEAVING_TIME;
  west_approach, east_approach : CROSSING_APPROACH;
  may_have_gone : TON;
  west_dropped, east_dropped : F_TRIG;
  passing, came_seen : BOOL;
  island_shunted : BOOL;  (* a train occupied the island; FALSE if it is only waiting to be proved clear *)
END_VAR
  west(TR := WEST_TR AND OK, LOS_TIME := LOS_TIME);
  island(TR := ISLAND_TR AND OK, LOS_TIME := LOS_TIME);
  east(TR := EAST_TR AND OK, LOS_TIME := LOS_TIME);
  island_shunted := OK AND island.OCCUPIED AND (island_shunted OR NOT ISLAND_TR);
  may_have_gone(IN := ISLAND_TR, PT := RUN_OUT);
  west_dropped(CLK := WEST_TR);
  east_dropped(CLK := EAST_TR);

  to_leave_east(ENTRY := west.OCCUPIED, ISLAND := island.OCCUPIED, EXIT_SIDE := east.OCCUPIED, LONGEST := STICK_EXPIRY,
                ENTRY_LENGTH := WEST_LENGTH, ISLAND_LENGTH := ISLAND_LENGTH, EXIT_LENGTH := EAST_LENGTH);
  to_leave_west(ENTRY := east.OCCUPIED, ISLAND := island.OCCUPIED, EXIT_SIDE := west.OCCUPIED, LONGEST := STICK_EXPIRY,
                ENTRY_LENGTH := EAST_LENGTH, ISLAND_LENGTH := ISLAND_LENGTH, EXIT_LENGTH := WEST_LENGTH);

  (* A train that backs out the way it came has not passed. Anything on the far side is then another train. *)
  eastward(OK := OK AND NOT west_approach.VANISHED AND NOT (may_have_gone.Q AND east_dropped.Q),
           ENTRY := west.OCCUPIED, ISLAND := island.OCCUPIED, EXIT_SIDE := east.OCCUPIED,
           EXPIRY := to_leave_east.ALLOWED - LOS_TIME, Q => EAST_STICK);
  westward(OK := OK AND NOT east_approach.VANISHED AND NOT (may_have_gone.Q AND west_dropped.Q),
           ENTRY := east.OCCUPIED, ISLAND := island.OCCUPIED, EXIT_SIDE := west.OCCUPIED,
           EXPIRY := to_leave_west.ALLOWED - LOS_TIME, Q => WEST_STICK);

  west_approach(OK := OK, TR := WEST_TR, OCCUPIED := west.OCCUPIED, RECEDING := WEST_STICK,
                ISLAND_CLEAR := NOT island_shunted, ISLAND_ENTERED := island.ENTERED, VANISH_TIME := VANISH_TIME);
  east_approach(OK := OK, TR := EAST_TR, OCCUPIED := east.OCCUPIED, RECEDING := EAST_STICK,
                ISLAND_CLEAR := NOT island_shunted, ISLAND_ENTERED := island.ENTERED, VANISH_TIME := VANISH_TIME);

  (* A train is on an approach both when it reaches the island and when it has left. *)
  IF island.ENTERED THEN
    came_seen := west.OCCUPIED OR east.OCCUPIED;
  ELSIF passing AND island.CLEAR THEN
    MISSED := (MISSED AND NOT EAST_STICK AND NOT WEST_STICK) OR (came_seen XOR (west.OCCUPIED OR east.OCCUPIED));
  END_IF;
  passing := OK AND island.OCCUPIED AND (passing OR island.ENTERED);

  VANISHED := west_approach.VANISHED OR east_approach.VANISHED;
  CLEAR := OK AND ISLAND_TR AND island.CLEAR AND west_approach.CLEAR AND east_approach.CLEAR;
END_FUNCTION_BLOCK

(* Drives the lamps, bell and gates of a crossing from its crossing relay. When XR drops, the lamps flash for
   GATE_DELAY before the gates start down. After XR picks up, the lamps keep flashing until GATE_UP is TRUE.

   GATE_HOLD starts FALSE, so a restart never lifts the gates in front of a train. A broken GATE_UP wire keeps the
   lamps flashing. *)
FUNCTION_BLOCK GATE_CONTROL
VAR_INPUT
  XR : BOOL;                   (* the crossing relay: FALSE to warn *)
  GATE_UP : BOOL;              (* every gate is up *)
  GATE_DOWN : BOOL;            (* every gate is down *)
  GATE_DELAY : TIME := T#5s;   (* how long the lamps flash before the gates start down *)
  TRAVEL_LIMIT : TIME := T#20s; (* ALARM comes on if the gates take longer than this to fall or rise *)
  PER_MINUTE : INT := 50;      (* flashes per minute, for each lamp *)
END_VAR
VAR_OUTPUT
  GATE_HOLD : BOOL;  (* TRUE holds the gates up; FALSE lets them fall *)
  LAMP_A : BOOL;     (* one of the two flashing lamps *)
  LAMP_B : BOOL;     (* the other flashing lamp *)
  LIGHTS : BOOL;     (* steady TRUE while the lamps flash; use it for a gate tip lamp or a sign *)
  BELL : BOOL;       (* TRUE while XR is FALSE *)
  ALARM : BOOL;      (* the gates have been out of the commanded position for TRAVEL_LIMIT *)
END_VAR
VAR
  lights_have_run : TON;
  flash : FLASHER;
  late_down, late_up : TON;
END_VAR
  lights_have_run(IN := NOT XR, PT := GATE_DELAY);
  GATE_HOLD := XR OR (GATE_HOLD AND NOT lights_have_run.Q);
  LIGHTS := NOT XR OR NOT GATE_UP;
  flash(RUN := LIGHTS, PER_MINUTE := PER_MINUTE, A => LAMP_A, B => LAMP_B);
  BELL := NOT XR;

  late_down(IN := NOT GATE_HOLD AND (GATE_UP OR NOT GATE_DOWN), PT := TRAVEL_LIMIT);
  late_up(IN := GATE_HOLD AND (GATE_DOWN OR NOT GATE_UP), PT := TRAVEL_LIMIT);
  ALARM := late_down.Q OR late_up.Q;
END_FUNCTION_BLOCK
