(* Rules 9 to 11: a train that stops at the platform, on one track, in one direction.

                 platform   first island   beyond   the near streets     the far street
   westward      DA         DB (Hale)      DC       Hale and Wheaton     West
   eastward      DA         D (Main)       CC       Main and Cross       Washington

   The outputs work the CUT_OUT, RESTORE and START of those streets. Each time runs only for a train that was seen to
   enter, so a restart or an outage leaves the gates down. *)
FUNCTION_BLOCK STATION_STOP
VAR_IN_OUT
  LINE : TRACK_LINE;
END_VAR
VAR_INPUT
  HEADING : INT;  (* GOING_WEST or GOING_EAST *)
  RAISE : BOOL;   (* the platform buttons *)
  LOWER : BOOL;
END_VAR
VAR_OUTPUT
  NEAR_CUT_OUT, NEAR_RESTORE : BOOL;
  FAR_CUT_OUT, FAR_RESTORE, FAR_START : BOOL;
END_VAR
VAR CONSTANT
  STATION_TIME : TIME := T#2m;
  FAR_RELEASE : TIME := T#8s;
  TIMING_TOLERANCE : REAL := 1.1;
  (* At these speeds a train has started West street, and with a shunt 5 s late takes just over 8 s to show in DC. *)
  LATE_FROM_MPH : REAL := 17.9;
  LATE_TO_MPH : REAL := 20.5;
  LATE_RELEASE : TIME := T#8s400ms;
  STOPPED_TIME : TIME := T#30s;  (* a train that takes this long from DA to beyond the island has stopped *)
  (* The raise button serves every track, so it ignores a train that may be running through. *)
  DRAWING_IN_MPH : REAL := 20.0;
  DRAWING_IN_TIME : TIME := T#10s;
END_VAR
VAR
  platform, island, beyond : LINE_CIRCUIT;
  short_train, long_train : STICK_LATCH;
  station_timer, far_timer, drawing_in, stopped : TON;
  raise_pressed : R_TRIG;
  at_platform : BOOL;
END_VAR
  platform := LINE[TC_DA];
  island := LINE[TC_DA + HEADING];
  beyond := LINE[TC_DA + 2 * HEADING];
  at_platform := platform.occupied AND platform.heading <> -HEADING AND NOT island.occupied;

  (* Rule 9: the near gates rise two minutes after a short train enters DA. *)
  short_train(PICK := platform.entered AND platform.heading = HEADING AND LINE[TC_DA - HEADING].occupied,
              HOLD := at_platform AND NOT LOWER AND NOT station_timer.Q);
  station_timer(IN := short_train.Q, PT := STATION_TIME);

  (* Rule 10: the raise button does so at once. The lower button, or creeping on, starts both warnings again. *)
  raise_pressed(CLK := RAISE);
  drawing_in(IN := at_platform, PT := DRAWING_IN_TIME);
  NEAR_CUT_OUT := station_timer.Q
                  OR (raise_pressed.Q AND at_platform AND (drawing_in.Q OR platform.mph <= DRAWING_IN_MPH));
  NEAR_RESTORE := (LOWER AND at_platform) OR (island.entered AND island.heading = HEADING);

  (* Rule 11: the far street is released 8 s after a long train enters the island, and starts again beyond it.
     An island that is occupied sooner than the train could be there has failed. And the train must be shunting at
     the moment of release: one that has vanished may be anywhere. *)
  long_train(PICK := island.entered AND platform.occupied AND island.mph <= platform.mph * TIMING_TOLERANCE,
             HOLD := island.occupied AND island.heading = HEADING AND NOT beyond.occupied AND NOT FAR_CUT_OUT);
  far_timer(IN := long_train.Q,
            PT := SEL(island.mph >= LATE_FROM_MPH AND island.mph <= LATE_TO_MPH, FAR_RELEASE, LATE_RELEASE));
  FAR_CUT_OUT := far_timer.Q AND island.shunted;
  FAR_RESTORE := beyond.entered AND beyond.heading = HEADING;

  (* Rule 12: a train that restarts is gathering speed, so its timing is no guide to the far street's warning. *)
  stopped(IN := platform.occupied OR island.occupied, PT := STOPPED_TIME);
  FAR_START := FAR_RESTORE AND stopped.Q;
END_FUNCTION_BLOCK
