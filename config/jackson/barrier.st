(* Drives the shaft of one retarding barrier. The motor turns one way only: down, warning height, top, down again.
   It can start with the shaft anywhere. It fails with the motor off and the brake on. *)
FUNCTION_BLOCK RETARDING_BARRIER
VAR_INPUT
  OK : BOOL;        (* FALSE while the contacts cannot be trusted *)
  XR : BOOL;        (* the crossing relay: FALSE keeps a barrier that is up from falling *)
  RISE : BOOL;      (* starts a barrier that is down *)
  CAM_DOWN : BOOL;
  CAM_WARN : BOOL;
  CAM_UP : BOOL;
  LID_DOWN : BOOL;  (* every section is less than 1 in above the road *)
  RESET : BOOL;     (* its rising edge lets a stalled motor try again *)
END_VAR
VAR_OUTPUT
  MOTOR : BOOL;
  IN_USE : BOOL;    (* it stands in the road, or is on its way round: the lights must show it *)
  ALARM : BOOL;     (* the motor has stalled, or a cam contact is wrong *)
END_VAR
VAR CONSTANT
  RED_FIRST : TIME := T#3s;
  PAUSE : TIME := T#8s;
END_VAR
VAR
  shaft : SHAFT_POSITION;
  red_shown, paused, overrun : TON;
  at_down, at_warn, at_up, reset_pressed : R_TRIG;
  allowed : TIME := 2 * UP_TO_DOWN;  (* the longest leg, until a cam tells where the shaft is *)
  stalled : BOOL;
END_VAR
  reset_pressed(CLK := RESET);
  shaft(OK := OK, FORGET := stalled AND reset_pressed.Q, MOTOR := MOTOR,
        CAM_DOWN := CAM_DOWN, CAM_WARN := CAM_WARN, CAM_UP := CAM_UP, LID_DOWN := LID_DOWN);

  (* Rule 9. Leaving a cam is no progress: only reaching one is. *)
  at_down(CLK := shaft.AT_DOWN);
  at_warn(CLK := shaft.AT_WARN);
  at_up(CLK := shaft.AT_UP);
  IF NOT OK OR shaft.AT_UP THEN
    allowed := 2 * UP_TO_DOWN;
  ELSIF shaft.AT_WARN THEN
    allowed := 2 * WARN_TO_UP;
  ELSIF shaft.AT_DOWN THEN
    allowed := 2 * DOWN_TO_WARN;
  END_IF;
  stalled := stalled AND NOT reset_pressed.Q;

  (* Rule 8. The cams back up the lid contact, and cover the first inch of a rise. *)
  IN_USE := NOT LID_DOWN OR CAM_WARN OR CAM_UP OR (NOT (CAM_DOWN AND shaft.AT_DOWN) AND NOT stalled);

  (* Rules 3 to 7. Each cam has its own condition for moving on, and between cams the shaft runs to the next.
     After a restart or an outage, the red light has its three seconds again before anything moves. *)
  red_shown(IN := OK AND (IN_USE OR NOT XR), PT := RED_FIRST);
  paused(IN := shaft.AT_WARN, PT := PAUSE);
  MOTOR := red_shown.Q AND NOT stalled AND NOT shaft.LOST
           AND (RISE OR NOT shaft.AT_DOWN)
           AND (paused.Q OR NOT shaft.AT_WARN)
           AND (XR OR NOT shaft.AT_UP);

  overrun(IN := MOTOR AND NOT (at_down.Q OR at_warn.Q OR at_up.Q), PT := allowed);
  stalled := stalled OR overrun.Q;
  MOTOR := MOTOR AND NOT stalled;
  ALARM := stalled OR shaft.DISAGREES;
END_FUNCTION_BLOCK
