(* Gates that close both lanes on both sides of a crossing. An entrance gate closes the lane that leads onto the
   tracks, and an exit gate the lane that leads off them. *)

(* Drives the exit gates of a crossing that has vehicle loops. They start down only when every entrance gate is down,
   and the loops have shown no vehicle for CLEAR_TIME. They rise at once for a vehicle, or if an entrance gate leaves
   the down position. Call it after the entrance gates' GATE_CONTROL.

   It fails up, so that it cannot shut a vehicle in. Give its outputs the safe value TRUE, and the loops FALSE. A loop
   that is stuck at "no vehicle" cannot be found by this block. *)
FUNCTION_BLOCK LOOP_EXIT_GATE
VAR_INPUT
  OK : BOOL;                    (* `<device>_ok` of the devices that read the gates and the loops *)
  ENTRANCE_HOLD : BOOL;         (* GATE_HOLD of the entrance gates *)
  ENTRANCE_DOWN : BOOL;         (* every entrance gate is down *)
  VEHICLE_CLEAR : BOOL;         (* the loops show no vehicle between the gates *)
  CLEAR_TIME : TIME := T#1s;    (* a shorter gap between vehicles, or within a long one, is ignored *)
  LOOP_LIMIT : TIME := T#5m;    (* LOOP_ALARM comes on if the loops show a vehicle for this long *)
END_VAR
VAR_OUTPUT
  GATE_HOLD : BOOL := TRUE;  (* TRUE holds the exit gates up; FALSE lets them fall *)
  LOOP_ALARM : BOOL;         (* a loop has failed, or a vehicle is stranded *)
END_VAR
VAR
  empty, blocked : TON;
END_VAR
  empty(IN := OK AND VEHICLE_CLEAR, PT := CLEAR_TIME);
  GATE_HOLD := ENTRANCE_HOLD OR NOT ENTRANCE_DOWN OR NOT empty.Q;
  blocked(IN := OK AND NOT VEHICLE_CLEAR, PT := LOOP_LIMIT, Q => LOOP_ALARM);
END_FUNCTION_BLOCK

(* Reads the two contacts of one gate, and checks them against what the gate was told to do.

   If both contacts are closed, or both are open, the gate counts as neither up nor down. *)
FUNCTION_BLOCK GATE_POSITION
VAR_INPUT
  GATE_HOLD : BOOL;              (* the gate's output: TRUE for up *)
  UP_CONTACT : BOOL;             (* closed while the gate is fully up *)
  DOWN_CONTACT : BOOL;           (* closed while the gate is fully down *)
  TRAVEL_LIMIT : TIME := T#15s;  (* the longest that the gate may take to fall or rise *)
END_VAR
VAR_OUTPUT
  UP : BOOL;     (* the gate is up *)
  DOWN : BOOL;   (* the gate is down *)
  ALARM : BOOL;  (* it has been out of position for TRAVEL_LIMIT; TRUE until it next reaches that position *)
END_VAR
VAR
  late_up, late_down : TON;
  not_up, not_down : BOOL;
END_VAR
  UP := UP_CONTACT AND NOT DOWN_CONTACT;
  DOWN := DOWN_CONTACT AND NOT UP_CONTACT;
  late_up(IN := GATE_HOLD AND NOT UP, PT := TRAVEL_LIMIT);
  late_down(IN := NOT GATE_HOLD AND NOT DOWN, PT := TRAVEL_LIMIT);
  not_up := late_up.Q OR (not_up AND NOT UP);
  not_down := late_down.Q OR (not_down AND NOT DOWN);
  ALARM := not_up OR not_down;
END_FUNCTION_BLOCK
