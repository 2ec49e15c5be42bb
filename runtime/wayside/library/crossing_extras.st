(* Equipment that some crossings have besides their lamps and entrance gates: exit gates, and a signal that stands
   within an approach. *)

(* Drives an exit gate, which closes the lane that leaves a crossing. While LOWER is TRUE, the gate starts down with
   the entrance gates. It always rises with them. Call it after their GATE_CONTROL.

   HOLD_BACK delays the gate, so that a slow vehicle can get clear. It never lifts a gate that has started down.
   While TRAIN is TRUE, neither does the end of LOWER.

   It fails up, so that it cannot shut a vehicle in. Give its output the safe value TRUE. If the entrance gates do
   not start down, or do not arrive, it rises and stays up until they are down, in this warning or a later one. After
   a restart or an outage, it stays up until the warning ends, or until the entrance gates have been down for
   RECOVERY_TIME. *)
FUNCTION_BLOCK EXIT_GATE
VAR_INPUT
  OK : BOOL;                        (* `<device>_ok` of the device that works the gates *)
  XR : BOOL;                        (* the crossing relay: FALSE to warn *)
  ENTRANCE_HOLD : BOOL;             (* GATE_HOLD of the entrance gates *)
  ENTRANCE_UP : BOOL;               (* the entrance gates are up *)
  ENTRANCE_DOWN : BOOL;             (* every entrance gate is down *)
  LOWER : BOOL := TRUE;             (* the lever of a gate that is worked by hand; leave it out otherwise *)
  TRAIN : BOOL := TRUE;             (* a train needs the warning, so the gate stays down without LOWER *)
  HOLD_BACK : BOOL;                 (* TRUE while a button is pressed to delay the gate *)
  HOLD_BACK_LIMIT : TIME := T#10s;  (* the longest that one press of HOLD_BACK counts during a warning *)
  START_LIMIT : TIME := T#3s;       (* the entrance gates have stalled if they are still up after this time *)
  FALL_LIMIT : TIME := T#18s;       (* or if they are not down after this: their falling time, plus 6 s *)
  RECOVERY_TIME : TIME := T#10s;    (* longer than the track circuits take to be proved clear *)
END_VAR
VAR_OUTPUT
  GATE_HOLD : BOOL := TRUE;  (* TRUE holds the gate up; FALSE lets it fall *)
  STALLED : BOOL;            (* the gate is held up because the entrance gates have stalled *)
END_VAR
VAR
  entrance_moved : BOOL;  (* the entrance gates have left the up position in this warning *)
  recovered : BOOL;       (* the last restart or outage is over *)
  not_started, not_down, down_again, pressed : TON;
  held_back, wanted_down : BOOL;
END_VAR
  entrance_moved := NOT ENTRANCE_HOLD AND (entrance_moved OR NOT ENTRANCE_UP);
  not_started(IN := NOT ENTRANCE_HOLD AND NOT entrance_moved, PT := START_LIMIT);
  not_down(IN := NOT ENTRANCE_HOLD AND NOT ENTRANCE_DOWN, PT := FALL_LIMIT);
  STALLED := NOT ENTRANCE_DOWN AND (STALLED OR not_started.Q OR not_down.Q);

  down_again(IN := OK AND ENTRANCE_DOWN AND NOT recovered, PT := RECOVERY_TIME);
  recovered := OK AND (recovered OR XR OR down_again.Q);

  pressed(IN := HOLD_BACK AND NOT XR, PT := HOLD_BACK_LIMIT);
  held_back := HOLD_BACK AND NOT pressed.Q;

  IF GATE_HOLD THEN
    wanted_down := LOWER AND NOT held_back;
  ELSE
    wanted_down := LOWER OR TRAIN;
  END_IF;
  GATE_HOLD := ENTRANCE_HOLD OR STALLED OR NOT recovered OR NOT wanted_down;
END_FUNCTION_BLOCK

(* For a signal that stands within the approach of one or more crossings, and that another installation controls.
   While the signal is at stop, HOLDING tells the crossings to ignore the trains that it holds. If it is put back to
   stop with a train approaching, HOLDING waits until that train has gone or TIME_RELEASE has run.

   Wire PERMIT in series with the signal's control, and take AT_STOP from ahead of that contact. When the signal is
   cleared with a train approaching, PERMIT keeps it at stop until the crossings have warned for WARNING_TIME. With no
   train approaching, there is no delay.

   It fails with the signal at stop and the crossings warning. Give PERMIT's output the safe value FALSE. If AT_STOP
   is wrongly TRUE, PERMIT stops the trains that the crossings ignore. While AT_STOP cannot be read, and after a
   restart, the signal is taken to have been cleared. *)
FUNCTION_BLOCK SIGNAL_IN_APPROACH
VAR_INPUT
  OK : BOOL;                     (* `<device>_ok` of the device that reads the track and works the crossings *)
  SIGNAL_OK : BOOL;              (* `<device>_ok` of the device that reads AT_STOP *)
  AT_STOP : BOOL;                (* the signal's own installation has it at stop *)
  TRAIN : BOOL;                  (* a crossing's approach is occupied outside the signal *)
  TIME_RELEASE : TIME := T#2m;   (* long enough for any train to stop at the signal, or to pass it *)
  WARNING_TIME : TIME := T#20s;  (* how long the crossings warn before a train may pass the signal *)
END_VAR
VAR_OUTPUT
  HOLDING : BOOL;  (* the crossings may ignore the trains outside the signal *)
  PERMIT : BOOL;   (* the signal may show proceed *)
END_VAR
VAR
  stop : BOOL;
  approach_locked : BOOL := TRUE;  (* the approaching train may have seen the signal clear *)
  warned : BOOL;                   (* any train that passes the signal gets its warning *)
  release_timer, warning_timer : TON;
END_VAR
  stop := AT_STOP AND SIGNAL_OK AND OK;
  release_timer(IN := approach_locked AND stop, PT := TIME_RELEASE);
  approach_locked := TRAIN AND (approach_locked OR NOT stop) AND NOT release_timer.Q;
  HOLDING := stop AND NOT approach_locked;

  warning_timer(IN := OK AND NOT HOLDING AND NOT warned, PT := WARNING_TIME);
  warned := OK AND NOT HOLDING AND (warned OR NOT TRAIN OR warning_timer.Q);
  PERMIT := warned AND NOT stop;
END_FUNCTION_BLOCK
