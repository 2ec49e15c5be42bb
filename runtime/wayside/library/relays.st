(* Relays and contacts. A relay "picks up" when it is energized, and "drops" when it is released. *)

(* Filters a contact. Q follows IN only after IN has kept its new value for ON_TIME (going TRUE) or OFF_TIME (going
   FALSE). Shorter pulses and gaps are ignored.

   Q starts FALSE, so wire the contact with TRUE as the permissive state. *)
FUNCTION_BLOCK DEBOUNCE
VAR_INPUT
  IN : BOOL;        (* the contact *)
  ON_TIME : TIME;   (* how long IN must be TRUE before Q goes TRUE *)
  OFF_TIME : TIME;  (* how long IN must be FALSE before Q goes FALSE *)
END_VAR
VAR_OUTPUT
  Q : BOOL;  (* the filtered state *)
END_VAR
VAR
  closed : TON;
  opened : TON;
END_VAR
  closed(IN := IN, PT := ON_TIME);
  opened(IN := NOT IN, PT := OFF_TIME);
  Q := closed.Q OR (Q AND NOT opened.Q);
END_FUNCTION_BLOCK

(* A relay that is slow to pick up and slow to drop. After it has picked up, it stays up through any gap in COIL that
   is shorter than RELEASE_TIME.

   It starts dropped, and it drops if the coil loses power. *)
FUNCTION_BLOCK SLOW_RELAY
VAR_INPUT
  COIL : BOOL;          (* TRUE while the coil is energized *)
  PICK_TIME : TIME;     (* how long COIL must be TRUE before the relay picks up *)
  RELEASE_TIME : TIME;  (* how long COIL must be FALSE before the relay drops *)
END_VAR
VAR_OUTPUT
  FRONT : BOOL;         (* front (normally open) contact: TRUE while the relay is up *)
  BACK : BOOL := TRUE;  (* back (normally closed) contact: TRUE while the relay is down *)
END_VAR
VAR
  armature : DEBOUNCE;
END_VAR
  armature(IN := COIL, ON_TIME := PICK_TIME, OFF_TIME := RELEASE_TIME);
  FRONT := armature.Q;
  BACK := NOT armature.Q;
END_FUNCTION_BLOCK

(* A stick (seal-in) relay. PICK picks it up, and it then stays up for as long as HOLD is TRUE.

   It starts dropped. While HOLD is FALSE it stays down, even if PICK is TRUE. *)
FUNCTION_BLOCK STICK_LATCH
VAR_INPUT
  PICK : BOOL;  (* TRUE picks the relay up *)
  HOLD : BOOL;  (* FALSE drops the relay *)
END_VAR
VAR_OUTPUT
  Q : BOOL;  (* TRUE while the relay is up *)
END_VAR
  Q := HOLD AND (PICK OR Q);
END_FUNCTION_BLOCK

(* Flashes two lamps alternately, starting with A. While RUN is TRUE, exactly one of them is lit in every scan.

   A logic fault stops the flashing. Give both lamp outputs the safe value TRUE, so that they then stay lit. *)
FUNCTION_BLOCK FLASHER
VAR_INPUT
  RUN : BOOL;              (* TRUE to flash *)
  PER_MINUTE : INT := 50;  (* flashes per minute, for each lamp *)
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
