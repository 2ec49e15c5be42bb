VAR_GLOBAL CONSTANT
  DOWN_TO_WARN : TIME := T#2s;
  WARN_TO_UP : TIME := T#3s;
  UP_TO_DOWN : TIME := T#5s;
  CAM_TIME : TIME := T#300ms;     (* the shaft travel for which a cam is closed *)
  CAM_STUCK_TIME : TIME := T#1s;  (* a cam that stays closed for this much running is stuck *)
END_VAR

TYPE SHAFT_CAM : (NO_CAM, DOWN_CAM, WARN_CAM, UP_CAM); END_TYPE

(* Follows a barrier's shaft from cam to cam, so that one faulty contact cannot drop a barrier or skip its pause.
   The shaft turns one way, and is braked while the motor is off. So only the next cam can close, and a cam can open
   only while the motor runs. Where a cam is in doubt, the motor's running time stands in for it.
   After a restart or an outage it believes the first cam that is closed alone. *)
FUNCTION_BLOCK SHAFT_POSITION
VAR_INPUT
  OK : BOOL;        (* FALSE while the contacts cannot be trusted *)
  FORGET : BOOL;    (* reads the position afresh *)
  MOTOR : BOOL;     (* the motor has been on since the last scan *)
  CAM_DOWN : BOOL;
  CAM_WARN : BOOL;
  CAM_UP : BOOL;
  LID_DOWN : BOOL;
END_VAR
VAR_OUTPUT
  AT_DOWN, AT_WARN, AT_UP : BOOL;  (* where the shaft is; all FALSE between cams *)
  DISAGREES : BOOL;                (* a cam contact says otherwise *)
  LOST : BOOL;                     (* several cams are closed, and nothing tells which is right *)
END_VAR
VAR
  cam : SHAFT_CAM;                 (* the cam that the shaft is on, or is turning toward *)
  alone, alone_before : SHAFT_CAM; (* the cam that is closed, if only one is *)
  on_cam, leaving, closed, was_closed, lid_agrees, doubted : BOOL;
  had_its_time : BOOL;             (* the motor has run long enough to reach that cam *)
  to_run, since : TIME;
  was_running : BOOL;
  overstayed : TON;
END_VAR
  (* The shaft leaves a cam when the motor opens the contact, or should long since have done so. *)
  closed := (cam = DOWN_CAM AND CAM_DOWN) OR (cam = WARN_CAM AND CAM_WARN) OR (cam = UP_CAM AND CAM_UP);
  overstayed(IN := on_cam AND MOTOR, PT := CAM_STUCK_TIME);
  leaving := on_cam AND MOTOR AND (NOT closed OR overstayed.Q);
  IF leaving THEN
    CASE cam OF
      DOWN_CAM: cam := WARN_CAM; to_run := DOWN_TO_WARN - CAM_TIME;
      WARN_CAM: cam := UP_CAM;   to_run := WARN_TO_UP - CAM_TIME;
      UP_CAM:   cam := DOWN_CAM; to_run := UP_TO_DOWN - CAM_TIME;
    END_CASE;
    had_its_time := FALSE;
    was_closed := FALSE;
  END_IF;

  (* Only the time for which the motor runs counts. *)
  IF leaving OR (MOTOR AND NOT was_running) THEN
    since := TIME();
  ELSIF was_running AND NOT MOTOR THEN
    to_run := to_run - (TIME() - since);
  END_IF;
  was_running := MOTOR;
  had_its_time := had_its_time OR (MOTOR AND TIME() - since >= to_run);

  (* Another cam is believed if the position is unknown, or if the expected cam has had its time and is open. *)
  alone_before := alone;
  IF CAM_DOWN AND NOT CAM_WARN AND NOT CAM_UP THEN alone := DOWN_CAM;
  ELSIF CAM_WARN AND NOT CAM_UP AND NOT CAM_DOWN THEN alone := WARN_CAM;
  ELSIF CAM_UP AND NOT CAM_DOWN AND NOT CAM_WARN THEN alone := UP_CAM;
  ELSE alone := NO_CAM;
  END_IF;
  IF FORGET OR NOT OK THEN
    cam := NO_CAM;
  END_IF;
  IF OK AND alone <> NO_CAM AND (cam = NO_CAM OR (had_its_time AND alone <> alone_before)) THEN
    cam := alone;
    had_its_time := TRUE;
  END_IF;

  (* A cam that was closed all along, or that the lid contradicts, counts only once the motor has had its time.
     From then on the shaft is on that cam, even if the contact opens. *)
  closed := (cam = DOWN_CAM AND CAM_DOWN) OR (cam = WARN_CAM AND CAM_WARN) OR (cam = UP_CAM AND CAM_UP);
  lid_agrees := LID_DOWN = (cam = DOWN_CAM);
  doubted := closed AND (doubted OR leaving OR NOT lid_agrees);
  was_closed := cam <> NO_CAM AND (was_closed OR closed);
  on_cam := (closed AND NOT doubted) OR (was_closed AND had_its_time);

  AT_DOWN := on_cam AND cam = DOWN_CAM;
  AT_WARN := on_cam AND cam = WARN_CAM;
  AT_UP := on_cam AND cam = UP_CAM;
  DISAGREES := AT_DOWN <> CAM_DOWN OR AT_WARN <> CAM_WARN OR AT_UP <> CAM_UP;
  LOST := cam = NO_CAM AND (CAM_DOWN OR CAM_WARN OR CAM_UP);
END_FUNCTION_BLOCK
