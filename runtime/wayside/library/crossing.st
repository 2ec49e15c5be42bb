(* Level crossings. A crossing relay, XR, is TRUE while there is no warning. *)

(* One approach of TRACK_CROSSING. It calls for the warning while a train that is not going away occupies it, and for
   VANISH_TIME after such a train vanishes short of the island. It fails calling. *)
FUNCTION_BLOCK CROSSING_APPROACH
VAR_INPUT
  OK : BOOL;                   (* FALSE while the inputs cannot be trusted *)
  TR : BOOL;                   (* the approach's track relay *)
  OCCUPIED : BOOL;             (* the same, protected against a loss of shunt *)
  RECEDING : BOOL;             (* a directional stick says that the train is going away *)
  ISLAND_CLEAR : BOOL;         (* no train is known to be on the island *)
  ISLAND_ENTERED : BOOL;       (* a train reaches the island in this scan *)
  VANISH_TIME : TIME := T#60s; (* how long a vanished train keeps the warning going *)
END_VAR
VAR_OUTPUT
  CLEAR : BOOL;     (* no warning is called for *)
  VANISHED : BOOL;  (* the warning is being kept for a train that vanished *)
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

(* One track at a crossing: an island with one approach circuit on each side, for trains in either direction. AND the
   CLEAR of every track to get the crossing relay. An occupied island always warns; a loss of shunt ends nothing; a
   train that vanishes keeps the warning going; a directional stick ends it behind the train. It fails warning, and
   after a restart or an outage whatever is occupied warns. "West" is either side, so long as "east" is the other.
   A leaving train's stick rides out a loss of shunt only for RUN_OUT. After that the train may really have gone, so a
   relay that picks up and drops again is an opposing train: it warns, until VANISH_TIME after the approach clears. *)
FUNCTION_BLOCK TRACK_CROSSING
VAR_INPUT
  OK : BOOL;                      (* the `_ok` of the device that reads the track relays *)
  WEST_TR : BOOL;                 (* the approach on one side *)
  ISLAND_TR : BOOL;               (* the circuit over the road *)
  EAST_TR : BOOL;                 (* the approach on the other side *)
  LOS_TIME : TIME := T#5s500ms;   (* a loss of shunt shorter than this is ignored *)
  VANISH_TIME : TIME := T#60s;    (* how long a vanished train keeps the warning going *)
  STICK_EXPIRY : TIME := T#15m;   (* how long after the island clears a stick may last *)
  RUN_OUT : TIME := T#20s;        (* the least time that a train's tail takes from the island to the end of an approach *)
END_VAR
VAR_OUTPUT
  CLEAR : BOOL;       (* this track calls for no warning *)
  EAST_STICK : BOOL;  (* an eastward train is leaving over the east approach *)
  WEST_STICK : BOOL;  (* a westward train is leaving over the west approach *)
  VANISHED : BOOL;    (* the warning is being kept for a train that vanished *)
END_VAR
VAR
  west, island, east : TRACK_CIRCUIT;
  eastward, westward : DIRECTIONAL_STICK;
  west_approach, east_approach : CROSSING_APPROACH;
  may_have_gone : TON;
  west_dropped, east_dropped : F_TRIG;
  island_shunted : BOOL;  (* by a train: not merely unproved since a restart or an outage *)
END_VAR
  west(TR := WEST_TR AND OK, LOS_TIME := LOS_TIME);
  island(TR := ISLAND_TR AND OK, LOS_TIME := LOS_TIME);
  east(TR := EAST_TR AND OK, LOS_TIME := LOS_TIME);
  island_shunted := OK AND island.OCCUPIED AND (island_shunted OR NOT ISLAND_TR);
  may_have_gone(IN := ISLAND_TR, PT := RUN_OUT);
  west_dropped(CLK := WEST_TR);
  east_dropped(CLK := EAST_TR);

  (* A train that leaves by the side it came from did not pass, so whatever is on the far side is another train. *)
  eastward(OK := OK AND NOT west_approach.VANISHED AND NOT (may_have_gone.Q AND east_dropped.Q),
           ENTRY := west.OCCUPIED, ISLAND := island.OCCUPIED, EXIT_SIDE := east.OCCUPIED,
           EXPIRY := STICK_EXPIRY - LOS_TIME, Q => EAST_STICK);
  westward(OK := OK AND NOT east_approach.VANISHED AND NOT (may_have_gone.Q AND west_dropped.Q),
           ENTRY := east.OCCUPIED, ISLAND := island.OCCUPIED, EXIT_SIDE := west.OCCUPIED,
           EXPIRY := STICK_EXPIRY - LOS_TIME, Q => WEST_STICK);

  west_approach(OK := OK, TR := WEST_TR, OCCUPIED := west.OCCUPIED, RECEDING := WEST_STICK,
                ISLAND_CLEAR := NOT island_shunted, ISLAND_ENTERED := island.ENTERED, VANISH_TIME := VANISH_TIME);
  east_approach(OK := OK, TR := EAST_TR, OCCUPIED := east.OCCUPIED, RECEDING := EAST_STICK,
                ISLAND_CLEAR := NOT island_shunted, ISLAND_ENTERED := island.ENTERED, VANISH_TIME := VANISH_TIME);

  VANISHED := west_approach.VANISHED OR east_approach.VANISHED;
  CLEAR := OK AND ISLAND_TR AND island.CLEAR AND west_approach.CLEAR AND east_approach.CLEAR;
END_FUNCTION_BLOCK

(* Works a crossing's lamps, bell and gates from its crossing relay. The lamps run for GATE_DELAY before the gates are
   let fall, and go on until the gates are proved up. It starts with the gates released, so a restart never lifts
   them in front of a train, and a dead GATE_UP wire keeps the lamps flashing. *)
FUNCTION_BLOCK GATE_CONTROL
VAR_INPUT
  XR : BOOL;                   (* the crossing relay: FALSE to warn *)
  GATE_UP : BOOL;              (* every gate is up *)
  GATE_DOWN : BOOL;            (* every gate is down *)
  GATE_DELAY : TIME := T#5s;   (* how long the lamps run before the gates start down *)
  TRAVEL_LIMIT : TIME := T#20s; (* gates that take longer, either way, raise ALARM *)
  PER_MINUTE : INT := 50;      (* flashes of each lamp in a minute *)
END_VAR
VAR_OUTPUT
  GATE_HOLD : BOOL;  (* FALSE lets the gates fall *)
  LAMP_A : BOOL;     (* one of the two flashing lamps *)
  LAMP_B : BOOL;     (* the other *)
  LIGHTS : BOOL;     (* TRUE while the lamps flash: for a steady tip lamp or a sign *)
  BELL : BOOL;       (* rings for as long as the warning lasts *)
  ALARM : BOOL;      (* the gates are not where they were sent *)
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
