(* Blocks that tell a train from a false occupancy before they release anything. An occupancy counts as a train only
   if it lasts for TRAIN_TIME without a break, and comes in the right order. *)

(* Follows a train through a route, from its first track circuit to its last. Use INSIDE to keep the route occupied,
   so that it is not released when a circuit fails to detect the train. Use PASSED to end approach locking early.

   If the train may have left without that proof, for example by backing out, INSIDE ends when every circuit has been
   clear for LOST_TIME. A train that vanishes between the two ends may be standing on a dead circuit. For that train,
   the time starts only when someone presses RESET.

   On a failure PASSED stays FALSE, and INSIDE lasts longer. A restart forgets the train. *)
FUNCTION_BLOCK TRAIN_PASSAGE
VAR_INPUT
  OK : BOOL;                  (* the track relays can be read *)
  EXPECTED : BOOL;            (* a train is about to enter; read when the first circuit becomes occupied *)
  BEHIND_CLEAR : BOOL;        (* the track before the route is proved clear; leave it FALSE if there is no circuit *)
  FIRST_TR : BOOL;            (* the first circuit of the route; TRUE is clear *)
  MIDDLE_TR : BOOL := TRUE;   (* any circuits that a train must also leave before the last one; TRUE is clear *)
  LAST_TR : BOOL;             (* the last circuit of the route; TRUE is clear *)
  ROUTE_CLEAR : BOOL;         (* every circuit of the route is proved clear *)
  RESET : BOOL;               (* a rising edge gives up a train that has VANISHED *)
  TRAIN_TIME : TIME := T#6s;  (* longer than a false occupancy, and shorter than any train takes over a circuit *)
  LOST_TIME : TIME := T#2m;   (* make it long enough for the slowest train to run through any one circuit *)
END_VAR
VAR_OUTPUT
  INSIDE : BOOL;              (* a train has entered, and has not yet been seen to leave *)
  PASSED : BOOL;              (* TRUE for one scan when it is on the last circuit, and has left the others *)
  VANISHED : BOOL;            (* the route reads clear, but the train cannot have left it *)
END_VAR
VAR
  first, middle : TRACK_CIRCUIT;
  on_first, on_last, lost : TON;
  pressed : R_TRIG;
  entering, backing_out, may_have_left : BOOL;
END_VAR
  first(TR := FIRST_TR AND OK);
  middle(TR := MIDDLE_TR AND OK);
  on_first(IN := OK AND NOT FIRST_TR, PT := TRAIN_TIME);
  on_last(IN := OK AND NOT LAST_TR AND INSIDE, PT := TRAIN_TIME);
  pressed(CLK := RESET);

  IF NOT FIRST_TR OR NOT MIDDLE_TR THEN
    backing_out := MIDDLE_TR AND NOT BEHIND_CLEAR;
  END_IF;
  may_have_left := INSIDE AND (may_have_left OR NOT LAST_TR OR NOT OK OR (VANISHED AND pressed.Q));
  VANISHED := INSIDE AND ROUTE_CLEAR AND NOT backing_out AND NOT may_have_left;
  lost(IN := OK AND INSIDE AND ROUTE_CLEAR AND NOT VANISHED, PT := LOST_TIME);

  entering := first.OCCUPIED AND (entering OR (first.ENTERED AND EXPECTED));
  PASSED := on_last.Q AND first.CLEAR AND middle.CLEAR;
  INSIDE := (entering AND on_first.Q) OR (INSIDE AND NOT PASSED AND NOT lost.Q);
END_FUNCTION_BLOCK

(* A trap circuit that signals can depend on. Like TRAP_CIRCUIT, it reports a train in a dead section from the circuits
   at the two ends. Any occupancy sets it, but only a train that occupies each end for TRAIN_TIME releases it.

   When the block cannot be sure, it stays occupied until someone presses RESET. If it had seen a train go in, that
   press may be a mistake. CLEAR then stays FALSE until a train has swept the section: it must run through, and be
   long enough to occupy both ends at once.

   On a failure, and at start-up, it is occupied and not clear. *)
FUNCTION_BLOCK CHECKED_TRAP
VAR_INPUT
  OK : BOOL;                      (* the track relays can be read *)
  A_TR : BOOL;                    (* the circuit at one end; TRUE is clear *)
  B_TR : BOOL;                    (* the circuit at the other end; TRUE is clear *)
  OUTSIDE_A_TR : BOOL := TRUE;    (* the next circuit outside A, if any: a train that comes from it is not leaving *)
  OUTSIDE_B_TR : BOOL := TRUE;    (* the same, outside B *)
  RESET : BOOL;                   (* a rising edge ends OCCUPIED, if both end circuits are clear *)
  SHUNT_TIME : TIME := T#5500ms;  (* an end circuit must be clear this long before the train has left it *)
  TRAIN_TIME : TIME := T#6s;      (* longer than a false occupancy, and shorter than any train takes over an end *)
END_VAR
VAR_OUTPUT
  OCCUPIED : BOOL := TRUE;        (* a train is, or may be, in the section; use it for the lamp *)
  UNSWEPT : BOOL;                 (* RESET released a train that was seen to go in, and none has swept since *)
  CLEAR : BOOL;                   (* neither OCCUPIED nor UNSWEPT; use it for signals *)
END_VAR
VAR
  at_a, at_b : TOF;
  long_on_a, long_on_b : TON;
  onto_a, onto_b, pressed : R_TRIG;
  train_at_a, train_at_b : BOOL;  (* the last occupancy of that end lasted as long as a train *)
  from_a, from_b : BOOL;          (* the end by which a train entered the empty section *)
  seen, on_both, across : BOOL;
END_VAR
  at_a(IN := NOT (A_TR AND OK), PT := SHUNT_TIME);
  at_b(IN := NOT (B_TR AND OK), PT := SHUNT_TIME);
  long_on_a(IN := OK AND NOT A_TR, PT := TRAIN_TIME);
  long_on_b(IN := OK AND NOT B_TR, PT := TRAIN_TIME);
  onto_a(CLK := at_a.Q);
  onto_b(CLK := at_b.Q);
  pressed(CLK := RESET);
  train_at_a := long_on_a.Q OR (train_at_a AND NOT onto_a.Q);
  train_at_b := long_on_b.Q OR (train_at_b AND NOT onto_b.Q);

  (* Only a train that found the trap empty can be followed through it, and only until another comes in. *)
  IF onto_a.Q THEN
    from_a := NOT OCCUPIED AND NOT at_b.Q;
    from_b := from_b AND OUTSIDE_A_TR;
  END_IF;
  IF onto_b.Q THEN
    from_b := NOT OCCUPIED AND NOT at_a.Q;
    from_a := from_a AND OUTSIDE_B_TR;
  END_IF;
  from_a := from_a AND OK;
  from_b := from_b AND OK;

  IF at_a.Q OR at_b.Q THEN
    OCCUPIED := TRUE;
    seen := seen OR (OK AND NOT (A_TR AND B_TR));
    on_both := on_both OR (NOT A_TR AND NOT B_TR);
    across := train_at_a AND train_at_b AND ((from_a AND NOT at_a.Q) OR (from_b AND NOT at_b.Q));
  ELSIF across OR pressed.Q THEN
    IF across THEN
      UNSWEPT := UNSWEPT AND NOT on_both;
    ELSE
      UNSWEPT := UNSWEPT OR seen;
    END_IF;
    OCCUPIED := FALSE;
    from_a := FALSE;
    from_b := FALSE;
    seen := FALSE;
    on_both := FALSE;
    across := FALSE;
  END_IF;
  CLEAR := NOT OCCUPIED AND NOT UNSWEPT;
END_FUNCTION_BLOCK
