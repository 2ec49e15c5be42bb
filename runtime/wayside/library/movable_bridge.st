(* Proves each cycle of a movable bridge with two stick relays. RSR picks up when every rail end has lifted,
   and holds while the master lever is normal. NSR picks up when they are all back with RSR up, and holds
   while they stay seated. So a rail end that never lifts, or one that flickers afterwards, proves nothing.
   While the master lever is still normal, RSR lets NSR pick up again after such a break, so BROKEN remembers it.
   It fails with NSR down, as it starts: only a whole good cycle brings it up. *)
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
  CYCLED : BOOL;          (* a good cycle has ended: the master lever may be reversed *)
  PROVED : BOOL;          (* seated, locked and handed to the railway: signals may clear *)
END_VAR
  BROKEN := (BROKEN OR (NSR AND NOT ALL_SEATED)) AND NOT (ALL_LIFTED AND NOT ALL_SEATED);
  RSR := MASTER_NORMAL AND (RSR OR (ALL_LIFTED AND NOT ALL_SEATED));
  NSR := ALL_SEATED AND (NSR OR RSR);
  CYCLED := NSR AND RSR AND LOCKED AND NOT BROKEN;
  PROVED := NSR AND NOT RSR AND LOCKED AND NOT BROKEN AND NOT MASTER_NORMAL;
END_FUNCTION_BLOCK
