(* A lever of a frame, with its locking. It moves on the rising edge of a command, and only if the locking
   allows the move in that very scan: a refused move is not remembered, and a command that sticks moves
   nothing more. Both commands at once move nothing. It fails by staying where it is, and it starts normal. *)
FUNCTION_BLOCK FRAME_LEVER
VAR_INPUT
  TO_REVERSE : BOOL;      (* the command to reverse it *)
  TO_NORMAL : BOOL;       (* the command to put it normal *)
  MAY_REVERSE : BOOL;     (* the locking lets it be reversed *)
  MAY_NORMAL : BOOL;      (* the locking lets it be put normal *)
END_VAR
VAR_IN_OUT
  REVERSED : BOOL;        (* where it stands; the variable that the rest of the locking reads *)
END_VAR
VAR_OUTPUT
  ACCEPTED : BOOL;        (* for one scan: the locking allowed a command, though the lever may have been there already *)
  REFUSED : BOOL;         (* for one scan: the locking forbade a move *)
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

(* Drives a switch machine or a derail to the position called for, and proves it there. The motor runs only
   for a stroke that START began, and never while the track is occupied: the stroke waits, and goes on once
   the track is clear. A stroke that outlasts TIMEOUT is given up until the next START. It fails with the
   motor off and neither position proved, and both contacts closed prove nothing. *)
FUNCTION_BLOCK SWITCH_CONTROL
VAR_INPUT
  CALL_REVERSE : BOOL;        (* the position called for: TRUE is reverse *)
  START : BOOL;               (* begins a stroke, if the switch is not there already *)
  TRACK_CLEAR : BOOL;         (* the track over the switch is proved clear *)
  IS_NORMAL : BOOL;           (* the machine's normal contact *)
  IS_REVERSE : BOOL;          (* the machine's reverse contact *)
  TIMEOUT : TIME := T#10s;    (* the longest that the motor may run at a stretch *)
END_VAR
VAR_OUTPUT
  TO_NORMAL : BOOL;           (* runs the motor toward normal *)
  TO_REVERSE : BOOL;          (* runs the motor toward reverse *)
  PROVED_NORMAL : BOOL;       (* called normal and detected so *)
  PROVED_REVERSE : BOOL;      (* called reverse and detected so *)
  FAILED : BOOL;              (* the last stroke was given up, and the switch is still not there *)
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

(* Clears a signal once for each request. A request waits for its route, but once the signal has cleared and
   gone back to stop, for any cause, or a train has entered the route, it stays at stop until the request
   is withdrawn and made again. It fails to stop. *)
FUNCTION_BLOCK SIGNAL_STICK
VAR_INPUT
  REQUEST : BOOL;         (* the signal's lever is reversed *)
  ROUTE_PROVED : BOOL;    (* all that the signal needs is in position and locked *)
  ROUTE_CLEAR : BOOL;     (* every track circuit of the route is proved clear *)
END_VAR
VAR_OUTPUT
  PROCEED : BOOL;         (* the signal may show an aspect other than stop *)
  SPENT : BOOL;           (* this request has been used *)
END_VAR
VAR
  entry : F_TRIG;
END_VAR
  entry(CLK := ROUTE_CLEAR);
  SPENT := REQUEST AND (SPENT OR entry.Q OR (PROCEED AND NOT ROUTE_PROVED));
  PROCEED := REQUEST AND ROUTE_PROVED AND ROUTE_CLEAR AND NOT SPENT;
END_FUNCTION_BLOCK

(* Approach locking: keeps a route locked after its signal has been taken away from a train that may have
   seen it. It locks as the signal clears, and releases at once if the approach is clear as the signal goes to
   stop. Otherwise it holds until the train has entered the route or the time release has run, even if the
   train vanishes from the approach. It fails locked: with the approach unknown, only time releases it. *)
FUNCTION_BLOCK APPROACH_LOCK
VAR_INPUT
  PROCEED : BOOL;                 (* the signal shows an aspect other than stop *)
  APPROACH_CLEAR : BOOL;          (* the approach is proved clear; leave FALSE where it has no circuit *)
  ENTERED : BOOL;                 (* the train is proved to have passed the signal *)
  HOLD : BOOL;                    (* keeps the time release at zero, as while the lever is reversed *)
  RELEASE_TIME : TIME := T#2m;    (* long enough for a train to stop or to arrive *)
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

(* Time locking: keeps a route locked for a set time after its signal's lever is put back, whatever the
   track circuits say. It fails locked: nothing shortens the time, and reversing the lever starts it afresh. *)
FUNCTION_BLOCK TIME_LOCK
VAR_INPUT
  REQUEST : BOOL;                 (* the signal's lever is reversed *)
  RELEASE_TIME : TIME := T#30s;   (* how long the route stays locked afterwards *)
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

(* Route locking: a train that enters a locked route keeps it locked until the whole route is clear again.
   It fails locked: a failed circuit in the route counts as a train. *)
FUNCTION_BLOCK ROUTE_LOCK
VAR_INPUT
  LINED : BOOL;           (* the lever, or approach or time locking, holds the route *)
  ROUTE_CLEAR : BOOL;     (* every circuit of the route is proved clear, with loss-of-shunt protection *)
END_VAR
VAR_OUTPUT
  LOCKED : BOOL;          (* the route must not change *)
END_VAR
  LOCKED := LINED OR (LOCKED AND NOT ROUTE_CLEAR);
END_FUNCTION_BLOCK
