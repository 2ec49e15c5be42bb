(* Elm street. The numbers are those of the requirements in README.md. Distances, speed limits and warning times come
   from layout.yaml. *)
PROGRAM main
VAR CONSTANT
  (* Each time has a margin, because a predictor measures a speed only to within a few per cent, and a little late. *)
  WARNING_TIME : TIME := LAYOUT.elm.min_warning + T#2s;
  CALL_TIME : TIME := LAYOUT.elm.min_call + T#2s;
  RESTART_TIME : TIME := MAX(LAYOUT.elm.floor_warning, LAYOUT.elm.queue_time) + T#4s500ms;
  FLASHERS_WITHIN : TIME := LAYOUT.elm.flashers_within - T#500ms;
  GATE_DELAY : TIME := T#4s;
END_VAR
VAR
  t1, t2 : PREDICTOR := (WARNING_TIME := WARNING_TIME, CALL_TIME := CALL_TIME, RESTART_TIME := RESTART_TIME);
  signal : PREEMPTION;
  entrances : GATE_CONTROL;
  exits : LOOP_EXIT_GATE;
  north, south, north_exit, south_exit : GATE_POSITION;
  clear, no_call, islands_clear : BOOL;  (* of all the tracks together *)
  gates_up, entrances_down : BOOL;
END_VAR
  (* 1 to 5. Track 1. *)
  t1(OK := rack_ok, WEST_EZ := t1_west_ez, ISLAND_TR := t1_island_tr, EAST_EZ := t1_east_ez,
     WEST := LAYOUT.elm.t1_west_ez, EAST := LAYOUT.elm.t1_east_ez, ALARM => t1_alarm);
  clear := t1.CLEAR;
  no_call := t1.NO_CALL;
  islands_clear := t1_island_tr;

  (* Track 2. Each further track needs a paragraph like this one. *)
  t2(OK := rack_ok, WEST_EZ := t2_west_ez, ISLAND_TR := t2_island_tr, EAST_EZ := t2_east_ez,
     WEST := LAYOUT.elm.t2_west_ez, EAST := LAYOUT.elm.t2_east_ez, ALARM => t2_alarm);
  clear := clear AND t2.CLEAR;
  no_call := no_call AND t2.NO_CALL;
  islands_clear := islands_clear AND t2_island_tr;

  (* 6 and 10. Each gate has its own contacts. *)
  north(GATE_HOLD := elm_north_gate_hold, UP_CONTACT := elm_north_gate_up, DOWN_CONTACT := elm_north_gate_down);
  south(GATE_HOLD := elm_south_gate_hold, UP_CONTACT := elm_south_gate_up, DOWN_CONTACT := elm_south_gate_down);
  north_exit(GATE_HOLD := elm_north_exit_gate_hold, UP_CONTACT := elm_north_exit_gate_up,
             DOWN_CONTACT := elm_north_exit_gate_down);
  south_exit(GATE_HOLD := elm_south_exit_gate_hold, UP_CONTACT := elm_south_exit_gate_up,
             DOWN_CONTACT := elm_south_exit_gate_down);
  gates_up := north.UP AND south.UP AND north_exit.UP AND south_exit.UP;
  entrances_down := north.DOWN AND south.DOWN;

  (* 8 and 9. *)
  signal(OK := rack_ok, NO_CALL := no_call, CLEAR := clear, ISLANDS_CLEAR := islands_clear,
         SIGNAL_HEALTHY := elm_signal_healthy, ENTRANCE_DOWN := entrances_down, FLASHERS_WITHIN := FLASHERS_WITHIN,
         XR => elm_xr, NO_PREEMPT => elm_no_preempt, SUPERVISE => elm_supervise, GATES_ARE_DOWN => elm_gates_are_down);

  (* 6. The rack's watchdog drops the gates in an outage. When it is back, they must not go up again for the delay. *)
  entrances(XR := elm_xr, GATE_UP := gates_up, GATE_DOWN := entrances_down,
            GATE_DELAY := SEL(rack_ok, T#0s, GATE_DELAY),
            LAMP_A => elm_lamp_a, LAMP_B => elm_lamp_b, BELL => elm_bell);
  elm_north_gate_hold := entrances.GATE_HOLD;
  elm_south_gate_hold := entrances.GATE_HOLD;

  (* 7. *)
  exits(OK := rack_ok, ENTRANCE_HOLD := entrances.GATE_HOLD, ENTRANCE_DOWN := entrances_down,
        VEHICLE_CLEAR := elm_vehicle_clear, LOOP_ALARM => elm_loop_alarm);
  elm_north_exit_gate_hold := exits.GATE_HOLD;
  elm_south_exit_gate_hold := exits.GATE_HOLD;

  (* 10. A lost rack has an alarm of its own. *)
  elm_gate_alarm := north.ALARM OR south.ALARM OR north_exit.ALARM OR south_exit.ALARM;
  elm_lamp_alarm := rack_ok AND NOT elm_lamps_ok;
  elm_signal_alarm := rack_ok AND NOT elm_signal_healthy;
END_PROGRAM
