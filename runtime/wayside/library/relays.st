(* Relays and contacts. *)

(* Passes a change of IN only once it has lasted, with one time for each way. A shorter pulse or gap is ignored.
   Q starts FALSE, so wire it with TRUE as the permissive state. *)
FUNCTION_BLOCK DEBOUNCE
VAR_INPUT
  IN : BOOL;        (* the contact *)
  ON_TIME : TIME;   (* how long IN must be TRUE before Q is *)
  OFF_TIME : TIME;  (* how long IN must be FALSE before Q is *)
END_VAR
VAR_OUTPUT
  Q : BOOL;  (* the settled state *)
END_VAR
VAR
  closed : TON;
  opened : TON;
END_VAR
  closed(IN := IN, PT := ON_TIME);
  opened(IN := NOT IN, PT := OFF_TIME);
  Q := closed.Q OR (Q AND NOT opened.Q);
END_FUNCTION_BLOCK

(* A slow-pick, slow-release relay. Once picked it bridges any gap shorter than RELEASE_TIME.
   It starts released, and a dead coil releases it. *)
FUNCTION_BLOCK SLOW_RELAY
VAR_INPUT
  COIL : BOOL;          (* TRUE while energized *)
  PICK_TIME : TIME;     (* how long the coil must be energized to pick *)
  RELEASE_TIME : TIME;  (* how long the coil must be dead to release *)
END_VAR
VAR_OUTPUT
  FRONT : BOOL;         (* TRUE while picked *)
  BACK : BOOL := TRUE;  (* TRUE while released *)
END_VAR
VAR
  armature : DEBOUNCE;
END_VAR
  armature(IN := COIL, ON_TIME := PICK_TIME, OFF_TIME := RELEASE_TIME);
  FRONT := armature.Q;
  BACK := NOT armature.Q;
END_FUNCTION_BLOCK

(* A stick relay: PICK picks it, and it stays up through its own contact for as long as HOLD is TRUE.
   It starts released, and without HOLD it is released whatever PICK says. *)
FUNCTION_BLOCK STICK_LATCH
VAR_INPUT
  PICK : BOOL;  (* picks the relay *)
  HOLD : BOOL;  (* FALSE releases it *)
END_VAR
VAR_OUTPUT
  Q : BOOL;  (* TRUE while picked *)
END_VAR
  Q := HOLD AND (PICK OR Q);
END_FUNCTION_BLOCK

(* Flashes two lamps in turn, A first. One of the two is lit in every scan while RUN is TRUE.
   It cannot flash after a fault, so give both lamps the safe value TRUE. *)
FUNCTION_BLOCK FLASHER
VAR_INPUT
  RUN : BOOL;              (* TRUE to flash *)
  PER_MINUTE : INT := 50;  (* flashes of each lamp in a minute *)
END_VAR
VAR_OUTPUT
  A : BOOL;  (* the first lamp *)
  B : BOOL;  (* the second lamp *)
END_VAR
VAR
  lit_at : TIME;
END_VAR
  IF NOT RUN THEN
    A := FALSE;
    B := FALSE;
  ELSIF NOT (A OR B) OR TIME() - lit_at >= T#30s / MAX(PER_MINUTE, 1) THEN
    A := NOT A;
    B := NOT A;
    lit_at := TIME();
  END_IF;
END_FUNCTION_BLOCK
