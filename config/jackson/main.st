(* Jackson, Michigan: U.S. 127 over two tracks. The rule numbers are those of README.md. *)
PROGRAM main
VAR CONSTANT
  BARRIER_DELAY : TIME := T#3s;
  FLASHES_PER_MINUTE : INT := 38;
  RUN_OUT : TIME := T#25s;  (* at 60 mph, the shortest approach takes 29 s *)
END_VAR
VAR
  eb, wb : TRACK_CROSSING;
  north, south : RETARDING_BARRIER;
  lights_have_run : TON;
  train_seen : STICK_LATCH;
  flashers : FLASHER;
  stop_traffic : BOOL;
END_VAR
  (* Rule 1. Each track has its own directional sticks, and either track drops the master crossing relay.
     C8. The lengths, in feet, let each stick expire by its train's speed. *)
  eb(OK := rack_ok, WEST_TR := eb_west_tr, ISLAND_TR := eb_island_tr, EAST_TR := eb_east_tr, RUN_OUT := RUN_OUT,
     WEST_LENGTH := 2550, ISLAND_LENGTH := 100, EAST_LENGTH := 2600);
  wb(OK := rack_ok, WEST_TR := wb_west_tr, ISLAND_TR := wb_island_tr, EAST_TR := wb_east_tr, RUN_OUT := RUN_OUT,
     WEST_LENGTH := 2550, ISLAND_LENGTH := 100, EAST_LENGTH := 2950);
  us127_xr := eb.CLEAR AND wb.CLEAR;
  approach_alarm := eb.MISSED OR wb.MISSED;

  (* Rule 3. The few seconds of warning in which empty tracks are proved clear after a restart lift no barrier. *)
  lights_have_run(IN := NOT us127_xr, PT := BARRIER_DELAY);
  train_seen(PICK := rack_ok AND NOT (eb_west_tr AND eb_island_tr AND eb_east_tr
                                      AND wb_west_tr AND wb_island_tr AND wb_east_tr),
             HOLD := NOT us127_xr);

  (* Rules 4 to 7 and 9. *)
  north(OK := rack_ok, XR := us127_xr, RISE := lights_have_run.Q AND train_seen.Q, RESET := barrier_reset,
        CAM_DOWN := north_cam_down, CAM_WARN := north_cam_warn, CAM_UP := north_cam_up, LID_DOWN := north_lid_down,
        MOTOR => north_motor, ALARM => north_alarm);
  south(OK := rack_ok, XR := us127_xr, RISE := lights_have_run.Q AND train_seen.Q, RESET := barrier_reset,
        CAM_DOWN := south_cam_down, CAM_WARN := south_cam_warn, CAM_UP := south_cam_up, LID_DOWN := south_lid_down,
        MOTOR => south_motor, ALARM => south_alarm);

  (* Rules 2 and 8. A car meets both barriers, so either one turns both traffic lights red. *)
  stop_traffic := NOT us127_xr OR north.IN_USE OR south.IN_USE;
  north_red := stop_traffic;
  south_red := stop_traffic;
  north_green := NOT stop_traffic;
  south_green := NOT stop_traffic;

  flashers(RUN := stop_traffic, PER_MINUTE := FLASHES_PER_MINUTE, A => us127_lamp_a, B => us127_lamp_b);
  north_face_a := flashers.A;
  north_face_b := flashers.B;
  south_face_a := flashers.A;
  south_face_b := flashers.B;
END_PROGRAM
