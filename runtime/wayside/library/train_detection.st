(* Tells a train's direction from two short track circuits that adjoin, and reports each inbound train once:
   as it reaches the inner circuit from the outer. A train whose arrival was not seen (after a restart or
   an outage), or one that sets back, is judged by the circuit that it leaves last, and reported once both
   are clear. Make each circuit longer than a train runs in SHUNT_TIME. It fails by reporting nothing: both
   circuits dropping together are no train. *)
FUNCTION_BLOCK DIRECTION_DETECTOR
VAR_INPUT
  OUTER_TR : BOOL;                    (* the circuit that an inbound train meets first; TRUE is clear *)
  INNER_TR : BOOL;                    (* the circuit that it meets second; TRUE is clear *)
  SHUNT_TIME : TIME := T#5500ms;      (* both must be clear this long before a train counts as gone *)
END_VAR
VAR_OUTPUT
  INBOUND : BOOL;                     (* for one scan: a train is heading in *)
  OCCUPIED : BOOL;                    (* a train is on either circuit, or was within SHUNT_TIME *)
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

(* A trap circuit: holds a dead section occupied, from the circuits that adjoin its two ends. A train on either
   sets the trap, and releases it by leaving from the other. Make each circuit longer than a train runs in
   SHUNT_TIME. It fails occupied, and then needs RESET: at start-up, after an outage, and when a train backs
   out or a second one follows it in. *)
FUNCTION_BLOCK TRAP_CIRCUIT
VAR_INPUT
  A_TR : BOOL;                        (* the circuit at one end; TRUE is clear *)
  B_TR : BOOL;                        (* the circuit at the other end; TRUE is clear *)
  RESET : BOOL;                       (* on its rising edge, releases the trap if both ends are clear *)
  SHUNT_TIME : TIME := T#5500ms;      (* an end must be clear this long before a train counts as off it *)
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
