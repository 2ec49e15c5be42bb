(* Levers, switches, signals and locking for an interlocking. A lever or a switch has two positions: normal and
   reverse. *)

(* One lever of a lever frame. It moves on the rising edge of a command, if the locking allows the move in that same
   scan. A refused move is not stored for later. A command that sticks at TRUE acts only once. If both commands rise
   in the same scan, the lever does not move.

   The lever starts normal. On a failure it stays where it is. *)
FUNCTION_BLOCK FRAME_LEVER
VAR_INPUT
  TO_REVERSE : BOOL;      (* the command to reverse the lever *)
  TO_NORMAL : BOOL;       (* the command to put the lever normal *)
  MAY_REVERSE : BOOL;     (* the locking allows a move to reverse *)
  MAY_NORMAL : BOOL;      (* the locking allows a move to normal *)
END_VAR
VAR_IN_OUT
  REVERSED : BOOL;        (* the lever's position, which the rest of the locking reads *)
END_VAR
VAR_OUTPUT
  ACCEPTED : BOOL;        (* TRUE for one scan when a command is allowed, even if the lever was already there *)
  REFUSED : BOOL;         (* TRUE for one scan when a move is refused *)
END_VAR
VAR
  pull, push : R_TRIG;
END_VAR
  pull(CLK := TO_REVERSE);
  push(CLK := TO_NORMAL);
  ACCEPTED := (pull.Q XOR push.Q) AND ((pull.Q AND MAY_REVERSE) OR (push.Q AND MAY_NORMAL));
  REFUSED := NOT ACCEPTED AND ((pull.Q AND NOT REVERSED) OR (push.Q AND REVERSED));
  IF ACCEPTED THEN
    REVERSED := pull.Q;
  END_IF;
END_FUNCTION_BLOCK

(* Drives a switch machine or a derail to the requested position, and checks that it arrives. The motor runs only
   after START, and never while the track is occupied. If the track becomes occupied, the motor stops, and continues
   when the track is clear. If the motor runs for TIMEOUT, the block stops it until the next START.

   On a failure the motor is off, and neither position is proved. If both contacts are closed, neither position is
   proved. *)
FUNCTION_BLOCK SWITCH_CONTROL
VAR_INPUT
  CALL_REVERSE : BOOL;        (* the requested position: TRUE for reverse, FALSE for normal *)
  START : BOOL;               (* starts the motor, unless the switch is already in position *)
  TRACK_CLEAR : BOOL;         (* the track over the switch is proved clear *)
  IS_NORMAL : BOOL;           (* the machine's normal contact *)
  IS_REVERSE : BOOL;          (* the machine's reverse contact *)
  TIMEOUT : TIME := T#10s;    (* the longest time that the motor may run without a pause *)
END_VAR
VAR_OUTPUT
  TO_NORMAL : BOOL;           (* runs the motor toward normal *)
  TO_REVERSE : BOOL;          (* runs the motor toward reverse *)
  PROVED_NORMAL : BOOL;       (* normal is requested, and the contacts show normal *)
  PROVED_REVERSE : BOOL;      (* reverse is requested, and the contacts show reverse *)
  FAILED : BOOL;              (* the last move timed out, and the switch is still not in position *)
END_VAR
VAR
  stroke : BOOL;
  overload : TON;
END_VAR
  PROVED_NORMAL := NOT CALL_REVERSE AND IS_NORMAL AND NOT IS_REVERSE;
  PROVED_REVERSE := CALL_REVERSE AND IS_REVERSE AND NOT IS_NORMAL;
  stroke := (stroke OR START) AND NOT PROVED_NORMAL AND NOT PROVED_REVERSE;
  overload(IN := stroke AND TRACK_CLEAR AND NOT START, PT := TIMEOUT);
  FAILED := (FAILED OR overload.Q) AND NOT START AND NOT PROVED_NORMAL AND NOT PROVED_REVERSE;
  stroke := stroke AND NOT overload.Q;
  TO_NORMAL := stroke AND TRACK_CLEAR AND NOT CALL_REVERSE;
  TO_REVERSE := stroke AND TRACK_CLEAR AND CALL_REVERSE;
END_FUNCTION_BLOCK

(* SWITCH_CONTROL with its contacts checked. A contact that closes falsely would stop that block's motor with the
   points open, and prove them. Here a motor that has started must run for STROKE_TIME without a pause before either
   contact counts. A contact that stays closed with the switch in the other position does not count until it has opened.

   On a failure the motor is off, and neither position is proved. *)
FUNCTION_BLOCK CHECKED_SWITCH
VAR_INPUT
  CALL_REVERSE : BOOL;        (* the requested position: TRUE for reverse, FALSE for normal *)
  START : BOOL;               (* starts the motor, unless the switch is already in position *)
  TRACK_CLEAR : BOOL;         (* the track over the switch is proved clear *)
  IS_NORMAL : BOOL;           (* the machine's normal contact *)
  IS_REVERSE : BOOL;          (* the machine's reverse contact *)
  STROKE_TIME : TIME := T#3s; (* how long the machine takes; it must stop itself at the end of its stroke *)
  TIMEOUT : TIME := T#10s;    (* the longest time that the motor may run without a pause *)
END_VAR
VAR_OUTPUT
  TO_NORMAL : BOOL;           (* runs the motor toward normal *)
  TO_REVERSE : BOOL;          (* runs the motor toward reverse *)
  PROVED_NORMAL : BOOL;       (* normal is requested, and the checked contacts show normal *)
  PROVED_REVERSE : BOOL;      (* reverse is requested, and the checked contacts show reverse *)
  FAILED : BOOL;              (* the last move timed out, and the switch is still not proved *)
END_VAR
VAR
  machine : SWITCH_CONTROL;
  full_stroke : TON;
  midway, normal_stuck, reverse_stuck : BOOL;
END_VAR
  full_stroke(IN := SEL(CALL_REVERSE, TO_NORMAL, TO_REVERSE), PT := STROKE_TIME);
  midway := (midway OR TO_NORMAL OR TO_REVERSE) AND NOT full_stroke.Q;
  normal_stuck := IS_NORMAL AND (normal_stuck OR (CALL_REVERSE AND IS_REVERSE));
  reverse_stuck := IS_REVERSE AND (reverse_stuck OR (NOT CALL_REVERSE AND IS_NORMAL));

  machine(CALL_REVERSE := CALL_REVERSE, START := START, TRACK_CLEAR := TRACK_CLEAR, TIMEOUT := TIMEOUT,
          IS_NORMAL := IS_NORMAL AND NOT IS_REVERSE AND NOT midway AND NOT normal_stuck,
          IS_REVERSE := IS_REVERSE AND NOT IS_NORMAL AND NOT midway AND NOT reverse_stuck,
          TO_NORMAL => TO_NORMAL, TO_REVERSE => TO_REVERSE, FAILED => FAILED,
          PROVED_NORMAL => PROVED_NORMAL, PROVED_REVERSE => PROVED_REVERSE);
END_FUNCTION_BLOCK

(* Clears a signal once for each request. After REQUEST goes TRUE, the signal clears as soon as its route is proved
   and clear. The request is used up when the signal goes back to stop for any reason, or when a train enters the
   route. To clear the signal again, put its lever normal and reverse it again.

   On a failure the signal shows stop. *)
FUNCTION_BLOCK SIGNAL_STICK
VAR_INPUT
  REQUEST : BOOL;         (* the signal's lever is reversed *)
  ROUTE_PROVED : BOOL;    (* everything that the signal needs is in position and locked *)
  ROUTE_CLEAR : BOOL;     (* every track circuit of the route is proved clear *)
END_VAR
VAR_OUTPUT
  PROCEED : BOOL;         (* the signal may show an aspect other than stop *)
  SPENT : BOOL;           (* this request is used up *)
END_VAR
VAR
  entry : F_TRIG;
END_VAR
  entry(CLK := ROUTE_CLEAR);
  SPENT := REQUEST AND (SPENT OR entry.Q OR (PROCEED AND NOT ROUTE_PROVED));
  PROCEED := REQUEST AND ROUTE_PROVED AND ROUTE_CLEAR AND NOT SPENT;
END_FUNCTION_BLOCK

(* Approach locking. It keeps a route locked after its signal goes back to stop, because an approaching driver may
   already have seen the signal clear.

   The route locks when the signal clears. If the approach is clear when the signal goes to stop, the route unlocks
   at once. Otherwise it stays locked until the train enters the route or RELEASE_TIME has passed, even if the train
   vanishes from the approach.

   On a failure the route stays locked: if the state of the approach is unknown, the route waits for RELEASE_TIME. *)
FUNCTION_BLOCK APPROACH_LOCK
VAR_INPUT
  PROCEED : BOOL;                 (* the signal shows an aspect other than stop *)
  APPROACH_CLEAR : BOOL;          (* the approach is proved clear; leave it FALSE if there is no circuit *)
  ENTERED : BOOL;                 (* the train is proved to have passed the signal *)
  HOLD : BOOL;                    (* holds the release timer at zero, for example while the lever is reversed *)
  RELEASE_TIME : TIME := T#2m;    (* make it long enough for a train to stop or to arrive *)
END_VAR
VAR_OUTPUT
  LOCKED : BOOL;                  (* the route must not change *)
END_VAR
VAR
  to_stop : F_TRIG;
  release : TON;
END_VAR
  to_stop(CLK := PROCEED);
  release(IN := LOCKED AND NOT PROCEED AND NOT HOLD, PT := RELEASE_TIME);
  LOCKED := PROCEED OR (LOCKED AND NOT (to_stop.Q AND APPROACH_CLEAR) AND NOT ENTERED AND NOT release.Q);
END_FUNCTION_BLOCK

(* Time locking. It keeps a route locked while the signal's lever is reversed, and for RELEASE_TIME after the lever
   is put normal. Track circuits have no effect on it.

   Nothing shortens the time, so a failure leaves the route locked. Reversing the lever again resets the timer. *)
FUNCTION_BLOCK TIME_LOCK
VAR_INPUT
  REQUEST : BOOL;                 (* the signal's lever is reversed *)
  RELEASE_TIME : TIME := T#30s;   (* how long the route stays locked after REQUEST goes FALSE *)
END_VAR
VAR_OUTPUT
  LOCKED : BOOL;                  (* the route must not change *)
END_VAR
VAR
  release : TOF;
END_VAR
  release(IN := REQUEST, PT := RELEASE_TIME);
  LOCKED := release.Q;
END_FUNCTION_BLOCK

(* Route locking. When a train enters a locked route, the route stays locked until all of it is clear again.

   A failed track circuit in the route counts as a train, so it keeps the route locked. *)
FUNCTION_BLOCK ROUTE_LOCK
VAR_INPUT
  LINED : BOOL;           (* the route is locked by its lever, by approach locking or by time locking *)
  ROUTE_CLEAR : BOOL;     (* every circuit of the route is proved clear, with loss-of-shunt protection *)
END_VAR
VAR_OUTPUT
  LOCKED : BOOL;          (* the route must not change *)
END_VAR
  LOCKED := LINED OR (LOCKED AND NOT ROUTE_CLEAR);
END_FUNCTION_BLOCK
