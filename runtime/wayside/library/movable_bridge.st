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
END_VAR
VAR_OUTPUT
  NSR : BOOL;             (* the normal stick relay *)
  RSR : BOOL;             (* the reverse stick relay *)
  BROKEN : BOOL;          (* NSR has dropped, and the rail ends have not all lifted since *)
  CYCLED : BOOL;          (* a good cycle is complete, so the master lever may be reversed *)
  PROVED : BOOL;          (* the span is seated and locked, and the master lever reversed: signals may clear *)
END_VAR
  BROKEN := (BROKEN OR (NSR AND NOT ALL_SEATED)) AND NOT (ALL_LIFTED AND NOT ALL_SEATED);
  RSR := MASTER_NORMAL AND (RSR OR (ALL_LIFTED AND NOT ALL_SEATED));
  NSR := ALL_SEATED AND (NSR OR RSR);
  CYCLED := NSR AND RSR AND LOCKED AND NOT BROKEN;
  PROVED := NSR AND NOT RSR AND LOCKED AND NOT BROKEN AND NOT MASTER_NORMAL;
END_FUNCTION_BLOCK
