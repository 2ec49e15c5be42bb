(* Blocks for track that has only short track circuits, with undetected track between them. *)

(* Finds a train's direction from two short, adjacent track circuits. It reports each inbound train once, when the
   train moves from the outer circuit onto the inner one. Make each circuit longer than the distance that a train
   covers in SHUNT_TIME.

   A train may reverse on the circuits, or may already be there after a restart or an outage. The block then waits
   until both circuits are clear, and reports the train if it left the inner circuit last.

   On a failure it reports nothing: two circuits that drop and pick up together are not taken for a train. *)
FUNCTION_BLOCK DIRECTION_DETECTOR
VAR_INPUT
  OUTER_TR : BOOL;                    (* the circuit that an inbound train meets first; TRUE is clear *)
  INNER_TR : BOOL;                    (* the circuit that it meets second; TRUE is clear *)
  SHUNT_TIME : TIME := T#5500ms;      (* both circuits must be clear this long before the train counts as gone *)
END_VAR
VAR_OUTPUT
  INBOUND : BOOL;                     (* TRUE for one scan when an inbound train is detected *)
  OCCUPIED : BOOL;                    (* a train is on either circuit, or was less than SHUNT_TIME ago *)
END_VAR
VAR
  from_outside, from_inside : BOOL;   (* which circuit it was first seen on, alone *)
  last_on_outer, last_on_inner : BOOL; (* which it was last seen on, alone *)
  on_both, reported : BOOL;
  gone : TON;
END_VAR
  IF NOT OCCUPIED THEN
    from_outside := NOT OUTER_TR AND INNER_TR;
    from_inside := OUTER_TR AND NOT INNER_TR;
  END_IF;
  IF NOT OUTER_TR OR NOT INNER_TR THEN
    OCCUPIED := TRUE;
    on_both := on_both OR (NOT OUTER_TR AND NOT INNER_TR);
    last_on_inner := OUTER_TR;
    last_on_outer := INNER_TR;
  END_IF;
  gone(IN := OCCUPIED AND OUTER_TR AND INNER_TR, PT := SHUNT_TIME);

  INBOUND := NOT reported AND ((from_outside AND NOT INNER_TR) OR (gone.Q AND on_both AND last_on_inner));
  reported := reported OR INBOUND;

  (* Circuits that drop together and pick up together were an outage, so there is no train to wait for. *)
  IF gone.Q OR (OUTER_TR AND INNER_TR AND NOT (from_outside OR from_inside OR last_on_inner OR last_on_outer)) THEN
    OCCUPIED := FALSE;
    from_outside := FALSE;
    on_both := FALSE;
    reported := FALSE;
  END_IF;
END_FUNCTION_BLOCK

(* Tells a train from a false occupancy where there is only one track circuit to go by. The occupancy must begin while
   a train is EXPECTED, and must last for TRAIN_TIME. A loss of shunt does not start that time again. But the relay
   must also stay down once for LOS_TIME without a break, so a relay that chatters is not a train.

   On a failure PROVED stays FALSE. A circuit that fails for TRAIN_TIME while a train is expected does count. *)
FUNCTION_BLOCK TRAIN_PROOF
VAR_INPUT
  OK : BOOL;                          (* the track relay can be read; FALSE starts the timing again *)
  TR : BOOL;                          (* the track relay: TRUE when clear *)
  EXPECTED : BOOL;                    (* a train has been signalled onto the circuit *)
  TRAIN_TIME : TIME := T#20s;         (* the fastest train's time over the circuit, less LOS_TIME *)
  LOS_TIME : TIME := T#5500ms;        (* a loss of shunt shorter than this is ignored *)
END_VAR
VAR_OUTPUT
  PROVED : BOOL;                      (* the occupancy is a train; TRUE until the circuit is proved clear *)
  COUNTED : BOOL;                     (* TRUE for one scan when PROVED comes on *)
END_VAR
VAR
  circuit : TRACK_CIRCUIT;
  lasted, unbroken : TON;
  in_sequence, steady : BOOL;
END_VAR
  circuit(TR := TR AND OK, LOS_TIME := LOS_TIME);
  in_sequence := OK AND circuit.OCCUPIED AND (in_sequence OR (EXPECTED AND NOT TR));
  lasted(IN := in_sequence, PT := TRAIN_TIME);
  unbroken(IN := in_sequence AND NOT TR, PT := LOS_TIME);
  steady := in_sequence AND (steady OR unbroken.Q);
  COUNTED := NOT PROVED AND lasted.Q AND steady AND NOT TR;
  PROVED := COUNTED OR (PROVED AND circuit.OCCUPIED);
END_FUNCTION_BLOCK

(* Reports a train in a dead section: a piece of track that cannot have a track circuit. It uses the circuits at the
   two ends. A train on either one sets OCCUPIED, and clears it by leaving over the other. Make each circuit longer
   than the distance that a train covers in SHUNT_TIME.

   When the block cannot be sure, it stays occupied until someone presses RESET. This happens at start-up, after an
   outage, when a train backs out, and when a second train follows the first one in. *)
FUNCTION_BLOCK TRAP_CIRCUIT
VAR_INPUT
  A_TR : BOOL;                        (* the circuit at one end; TRUE is clear *)
  B_TR : BOOL;                        (* the circuit at the other end; TRUE is clear *)
  RESET : BOOL;                       (* a rising edge clears OCCUPIED, if both end circuits are clear *)
  SHUNT_TIME : TIME := T#5500ms;      (* an end circuit must be clear this long before the train has left it *)
END_VAR
VAR_OUTPUT
  OCCUPIED : BOOL := TRUE;            (* a train is, or may be, in the section *)
END_VAR
VAR
  at_a, at_b : TOF;
  onto_a, onto_b, pressed : R_TRIG;
  from_a, from_b, across : BOOL;
END_VAR
  at_a(IN := NOT A_TR, PT := SHUNT_TIME);
  at_b(IN := NOT B_TR, PT := SHUNT_TIME);
  onto_a(CLK := at_a.Q);
  onto_b(CLK := at_b.Q);
  pressed(CLK := RESET);

  (* Only a train that found the trap empty can be followed through it. *)
  IF onto_a.Q THEN
    from_a := NOT OCCUPIED AND NOT at_b.Q;
  END_IF;
  IF onto_b.Q THEN
    from_b := NOT OCCUPIED AND NOT at_a.Q;
  END_IF;

  IF at_a.Q OR at_b.Q THEN
    OCCUPIED := TRUE;
    across := (from_a AND NOT at_a.Q) OR (from_b AND NOT at_b.Q);
  ELSIF across OR pressed.Q THEN
    OCCUPIED := FALSE;
    from_a := FALSE;
    from_b := FALSE;
    across := FALSE;
  END_IF;
END_FUNCTION_BLOCK
