(* Rule 9: a home signal at Tolleston. While it holds trains, its five crossings ignore what is outside it. A signal
   that was clear with a train approaching holds nothing until that train has gone or the time release has run. After a
   restart it is taken to have been clear, and so it is while the interlocking cannot be read. *)
FUNCTION_BLOCK HOME_SIGNAL
VAR_IN_OUT
  LINE : TRACK_LINE;
END_VAR
VAR_INPUT
  OK : BOOL;       (* the signal and the track can both be read *)
  AT_STOP : BOOL;
  OUTSIDE : INT;   (* the circuit that ends at the signal *)
  FURTHEST : INT;  (* the outermost circuit that starts one of the crossings *)
END_VAR
VAR_OUTPUT
  HOLDS_AT : INT;  (* OUTSIDE while the signal holds trains, else 0: for the crossings' SIGNAL *)
END_VAR
VAR
  approach_locked : BOOL := TRUE;
  time_release : TON;
END_VAR
VAR_TEMP
  n : INT;
  train_approaching, stop : BOOL;
END_VAR
  FOR n := MIN(OUTSIDE, FURTHEST) TO MAX(OUTSIDE, FURTHEST) DO
    train_approaching := train_approaching OR LINE[n].occupied OR LINE[n].lost;
  END_FOR;
  stop := AT_STOP AND OK;
  time_release(IN := approach_locked AND stop, PT := HOME_TIME_RELEASE);
  approach_locked := train_approaching AND (approach_locked OR NOT stop) AND NOT time_release.Q;
  HOLDS_AT := SEL(stop AND NOT approach_locked, 0, OUTSIDE);
END_FUNCTION_BLOCK

(* Rule 8: holds Broadway's leaving gate back while the button is pressed, for RETARD_LIMIT in all during one warning.
   It never holds it with a train on an island (rule 5). *)
FUNCTION_BLOCK GATE_RETARDER
VAR_INPUT
  BUTTON : BOOL;
  XR, ON_ISLAND : BOOL;
END_VAR
VAR_OUTPUT
  HOLDING : BOOL;
END_VAR
VAR
  left : TIME;  (* of this warning's allowance, when the present hold began *)
  began : TIME;
END_VAR
  IF XR THEN
    HOLDING := FALSE;
    left := RETARD_LIMIT;
  ELSIF HOLDING THEN
    IF NOT BUTTON OR ON_ISLAND OR TIME() - began >= left THEN
      HOLDING := FALSE;
      left := left - (TIME() - began);
    END_IF;
  ELSIF BUTTON AND NOT ON_ISLAND AND left > T#0s THEN
    HOLDING := TRUE;
    began := TIME();
  END_IF;
END_FUNCTION_BLOCK

(* Rule 12: cuts Virginia out for a train that is switching at the crossover, on one track. A train that runs up to
   the crossover from the west is not cut out, in case the contact is stuck and it runs through. Going on toward
   Virginia, or setting the crossover back, starts the warning again. *)
FUNCTION_BLOCK CROSSOVER_CUT_OUT
VAR_IN_OUT
  LINE : TRACK_LINE;
END_VAR
VAR_INPUT
  REVERSED : BOOL;
END_VAR
VAR_OUTPUT
  CUT_OUT, RESTORE : BOOL;
END_VAR
VAR
  switching : R_TRIG;
  set_back : F_TRIG;
END_VAR
  switching(CLK := REVERSED AND LINE[TC_CROSSOVER].occupied AND NOT LINE[TC_CROSSOVER + 1].occupied);
  set_back(CLK := REVERSED);
  CUT_OUT := switching.Q AND NOT (LINE[TC_CROSSOVER].entered AND LINE[TC_CROSSOVER].heading = GOING_EAST);
  RESTORE := set_back.Q OR (REVERSED AND LINE[TC_CROSSOVER + 1].entered);
END_FUNCTION_BLOCK
