(* Rule 9: a home signal at Tolleston. While it holds trains, its five crossings ignore what is outside it. *)
FUNCTION_BLOCK HOME_SIGNAL
VAR_IN_OUT
  LINE : TRACK_LINE;
END_VAR
VAR_INPUT
  AT_STOP : BOOL;
  OUTSIDE : INT;                (* the circuit that ends at the signal *)
  FIRST_ROAD : CROSSING_PLACE;  (* the first crossing beyond the signal *)
END_VAR
VAR_OUTPUT
  HOLDS_AT : INT;  (* OUTSIDE while the signal holds trains, else 0: for the crossings' SIGNAL *)
  PERMIT : BOOL;   (* the signal may show proceed *)
END_VAR
VAR CONSTANT
  APPROACH_FEET : LREAL := WITH_TRAFFIC.mph * 5280.0 * TIME_TO_LREAL(WITH_TRAFFIC.warning) / 3600000.0;
END_VAR
VAR
  signal : SIGNAL_IN_APPROACH;
END_VAR
VAR_TEMP
  n : INT;
  train_approaching : BOOL;
END_VAR
  (* Look for a train in each circuit from the signal out to the end of the first road's approach. *)
  n := OUTSIDE;
  WHILE LINE[n].east_end > FIRST_ROAD.west_edge - APPROACH_FEET
        AND LINE[n].west_end < FIRST_ROAD.east_edge + APPROACH_FEET DO
    train_approaching := train_approaching OR LINE[n].occupied OR LINE[n].lost;
    n := n + SEL(OUTSIDE > FIRST_ROAD.island, -1, 1);
  END_WHILE;
  signal(OK := rack_ok, SIGNAL_OK := tower_ok, AT_STOP := AT_STOP, TRAIN := train_approaching,
         TIME_RELEASE := HOME_TIME_RELEASE, WARNING_TIME := WARNING_BEFORE_PROCEED, PERMIT => PERMIT);
  HOLDS_AT := SEL(signal.HOLDING, 0, OUTSIDE);
END_FUNCTION_BLOCK

(* Rule 11: lets the Wabash watchman work Taft with his lever, in place of a Wabash train that is switching. It is a
   cut-out, so the train must have stopped (C10), and it ends when the train reaches the road (C11). *)
FUNCTION_BLOCK WABASH_MANUAL
VAR_INPUT
  BUTTON : BOOL;
  TRAIN : BOOL;     (* the Wabash has a train at Taft *)
  OFF_ROAD : BOOL;  (* the contact that shows that train clear of the island *)
END_VAR
VAR_OUTPUT
  Q : BOOL;  (* the Wabash train is ignored *)
  ALARM : BOOL;
END_VAR
VAR
  pressed : R_TRIG;
  train_gone : F_TRIG;
  contact_works : BOOL;  (* OFF_ROAD has been open since the last train left, so it has not stuck *)
  island : TRACK_CIRCUIT;
  stopped, forgotten : TON;
END_VAR
  pressed(CLK := BUTTON);
  train_gone(CLK := TRAIN);
  contact_works := rack_ok AND ((contact_works AND NOT train_gone.Q) OR NOT OFF_ROAD);
  island(TR := OFF_ROAD AND contact_works);
  stopped(IN := TRAIN AND rack_ok, PT := WABASH_RUNNING_TIME);
  Q := (Q OR pressed.Q) AND stopped.Q AND island.CLEAR;
  forgotten(IN := Q, PT := CUT_OUT_ALARM_TIME, Q => ALARM);

  IF pressed.Q THEN
    IF NOT TRAIN THEN
      refusal := 'The Wabash has no train at Taft';
    ELSIF NOT island.CLEAR THEN
      refusal := 'The Wabash train is not proved clear of the crossing';
    ELSIF NOT stopped.Q THEN
      refusal := RAISE_REFUSAL_TEXT(REFUSED_RUNNING);
    ELSE
      refusal := '';
    END_IF;
  END_IF;
END_FUNCTION_BLOCK

(* Rule 12: asks Virginia to cut out a train that is switching at the crossover, on one track. The crossing does so
   once the train has stopped. A train that runs up to a reversed crossover from the west is not cut out, in case the
   contact has stuck. Setting the crossover back starts the warning again. *)
FUNCTION_BLOCK CROSSOVER_CUT_OUT
VAR_IN_OUT
  LINE : TRACK_LINE;
END_VAR
VAR_INPUT
  CIRCUIT : INT;  (* the circuit that holds the crossover *)
  REVERSED : BOOL;
END_VAR
VAR_OUTPUT
  CUT_OUT, RESTORE : BOOL;
END_VAR
VAR
  switching : R_TRIG;
  set_back : F_TRIG;
  at_crossover, runs_up : BOOL;
END_VAR
  at_crossover := REVERSED AND LINE[CIRCUIT].occupied AND NOT LINE[CIRCUIT + 1].occupied;
  runs_up := LINE[CIRCUIT].entered AND LINE[CIRCUIT].heading = GOING_EAST;
  switching(CLK := at_crossover);
  CUT_OUT := at_crossover AND (CUT_OUT OR (switching.Q AND NOT runs_up));
  set_back(CLK := REVERSED, Q => RESTORE);
END_FUNCTION_BLOCK
