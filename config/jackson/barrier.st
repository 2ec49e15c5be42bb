(* Drives the shaft of one retarding barrier. The motor turns one way only: down, warning height, top, down again.
   It acts on the cam contacts as they read, not on a remembered step, so it can start with the shaft anywhere.
   It fails with the motor off and the brake on. *)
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
  ALARM : BOOL;     (* the motor has stalled, or two cams read closed at once *)
END_VAR
VAR CONSTANT
  RED_FIRST : TIME := T#3s;
  PAUSE : TIME := T#8s;
  DOWN_TO_WARN : TIME := T#2s;
  WARN_TO_UP : TIME := T#3s;
  UP_TO_DOWN : TIME := T#5s;
END_VAR
VAR
  red_shown, paused, overrun : TON;
  at_down, at_warn, at_up, reset_pressed : R_TRIG;
  allowed : TIME := 2 * UP_TO_DOWN;  (* the longest leg, until a cam tells where the shaft is *)
  stalled : BOOL;
  cams_disagree : BOOL;
END_VAR
  (* Rule 9. Leaving a cam is no progress: only reaching one is. *)
  at_down(CLK := CAM_DOWN);
  at_warn(CLK := CAM_WARN);
  at_up(CLK := CAM_UP);
  IF NOT OK OR CAM_UP THEN
    allowed := 2 * UP_TO_DOWN;
  ELSIF CAM_WARN THEN
    allowed := 2 * WARN_TO_UP;
  ELSIF CAM_DOWN THEN
    allowed := 2 * DOWN_TO_WARN;
  END_IF;
  reset_pressed(CLK := RESET);
  stalled := stalled AND NOT reset_pressed.Q;
  cams_disagree := (CAM_DOWN AND CAM_WARN) OR (CAM_WARN AND CAM_UP) OR (CAM_UP AND CAM_DOWN);

  (* Rule 8. The cams back up the lid contact, and cover the first inch of a rise. *)
  IN_USE := NOT LID_DOWN OR CAM_WARN OR CAM_UP OR (NOT CAM_DOWN AND NOT stalled);

  (* Rules 3 to 7. Each cam has its own condition for moving on, and between cams the shaft runs to the next.
     After a restart or an outage, the red light has its three seconds again before anything moves. *)
  red_shown(IN := OK AND (IN_USE OR NOT XR), PT := RED_FIRST);
  paused(IN := OK AND CAM_WARN, PT := PAUSE);
  MOTOR := red_shown.Q AND NOT stalled AND NOT cams_disagree
           AND (RISE OR NOT CAM_DOWN)
           AND (paused.Q OR NOT CAM_WARN)
           AND (XR OR NOT CAM_UP);

  overrun(IN := MOTOR AND NOT (at_down.Q OR at_warn.Q OR at_up.Q), PT := allowed);
  stalled := stalled OR overrun.Q;
  MOTOR := MOTOR AND NOT stalled;
  ALARM := stalled OR cams_disagree;
END_FUNCTION_BLOCK
