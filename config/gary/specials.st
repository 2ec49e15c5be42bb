(* Rule 9: a home signal at Tolleston. While it holds trains, its five crossings ignore what is outside it. *)
FUNCTION_BLOCK HOME_SIGNAL
VAR_IN_OUT
  LINE : TRACK_LINE;
END_VAR
VAR_INPUT
  AT_STOP : BOOL;
  OUTSIDE : INT;   (* the circuit that ends at the signal *)
  FURTHEST : INT;  (* the outermost circuit that starts one of the crossings *)
END_VAR
VAR_OUTPUT
  HOLDS_AT : INT;  (* OUTSIDE while the signal holds trains, else 0: for the crossings' SIGNAL *)
  PERMIT : BOOL;   (* the signal may show proceed *)
END_VAR
VAR
  signal : SIGNAL_IN_APPROACH;
END_VAR
VAR_TEMP
  n : INT;
  train_approaching : BOOL;
END_VAR
  FOR n := MIN(OUTSIDE, FURTHEST) TO MAX(OUTSIDE, FURTHEST) DO
    train_approaching := train_approaching OR LINE[n].occupied OR LINE[n].lost;
  END_FOR;
  signal(OK := rack_ok, SIGNAL_OK := tower_ok, AT_STOP := AT_STOP, TRAIN := train_approaching,
         TIME_RELEASE := HOME_TIME_RELEASE, WARNING_TIME := WARNING_BEFORE_PROCEED, PERMIT => PERMIT);
  HOLDS_AT := SEL(signal.HOLDING, 0, OUTSIDE);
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
