(* Detection for a movable bridge. The rail ends are the places where the rails of the span meet the fixed rails.
   Each has contacts that show whether it is seated or lifted. *)

(* Checks that the bridge has made a complete cycle (lifted, then seated again) before signals may clear over it. It
   uses two stick relays. RSR picks up when all rail ends have lifted, and stays up while the master lever is normal.
   NSR picks up when all rail ends are seated again with RSR up, and stays up while they remain seated.

   The cycle does not count if a rail end never lifts, or if its contact opens briefly after seating. In the second
   case NSR can pick up again, because RSR is up while the master lever is normal. BROKEN remembers the break.

   NSR is down at start-up and after a failure. The bridge must then make a complete, good cycle. *)
FUNCTION_BLOCK BRIDGE_CYCLE
VAR_INPUT
  ALL_SEATED : BOOL;      (* every rail end reads seated *)
  ALL_LIFTED : BOOL;      (* every rail end reads lifted *)
  MASTER_NORMAL : BOOL;   (* the master lever is normal, which frees the bridge *)
  LOCKED : BOOL;          (* the bridge controller reads locked *)
  CHECK_LOCK : BOOL;      (* TRUE: a cycle counts only if LOCKED was FALSE with the span lifted *)
END_VAR
VAR_OUTPUT
  NSR : BOOL;             (* the normal stick relay *)
  RSR : BOOL;             (* the reverse stick relay *)
  BROKEN : BOOL;          (* NSR has dropped, and the rail ends have not all lifted since *)
  CYCLED : BOOL;          (* a good cycle is complete, so the master lever may be reversed *)
  PROVED : BOOL;          (* the span is seated and locked, and the master lever reversed: signals may clear *)
  LOCK_STUCK : BOOL;      (* with CHECK_LOCK: LOCKED was TRUE when the rail ends last read lifted *)
END_VAR
  BROKEN := (BROKEN OR (NSR AND NOT ALL_SEATED)) AND NOT (ALL_LIFTED AND NOT ALL_SEATED);
  RSR := MASTER_NORMAL AND (RSR OR (ALL_LIFTED AND NOT ALL_SEATED));
  NSR := ALL_SEATED AND (NSR OR RSR);
  IF ALL_LIFTED THEN
    LOCK_STUCK := CHECK_LOCK AND LOCKED;
  END_IF;
  CYCLED := NSR AND RSR AND LOCKED AND NOT LOCK_STUCK AND NOT BROKEN;
  PROVED := NSR AND NOT RSR AND LOCKED AND NOT LOCK_STUCK AND NOT BROKEN AND NOT MASTER_NORMAL;
END_FUNCTION_BLOCK

(* Proves that a lift span is fully up, so that boats may be shown green. It needs two height contacts, because one
   that sticks closed at the top would hide the span coming down. Each lift tests them: both must still be open when
   the span has been off its seats for RISE_TIME. So a contact that is stuck closed, or closes early, proves nothing.

   On a failure UP is FALSE. After a restart or an outage with the span up, lower it until both contacts open, and
   raise it again after RISE_TIME. *)
FUNCTION_BLOCK SPAN_HEIGHT
VAR_INPUT
  OK : BOOL;                  (* the contacts can be read *)
  UP_A : BOOL;                (* a contact that closes at full height *)
  UP_B : BOOL;                (* a second, independent one *)
  ALL_SEATED : BOOL;          (* every rail end reads seated *)
  ALL_LIFTED : BOOL;          (* every rail end reads lifted *)
  RISE_TIME : TIME := T#30s;  (* somewhat less than the span's fastest lift *)
END_VAR
VAR_OUTPUT
  UP : BOOL;                  (* the span is proved fully up *)
  DOUBTED : BOOL;             (* a contact is closed, but has not passed its test *)
END_VAR
VAR
  rising : TON;
  tested : BOOL;
END_VAR
  rising(IN := OK AND NOT ALL_SEATED, PT := RISE_TIME);
  tested := rising.Q AND (tested OR (NOT UP_A AND NOT UP_B));
  UP := tested AND UP_A AND UP_B AND ALL_LIFTED;
  DOUBTED := (UP_A OR UP_B) AND NOT tested;
END_FUNCTION_BLOCK
