(* Rules 9 to 11: a train that stops at the platform, on one track, in one direction.

                 platform   first island   beyond   the near streets     the far street
   westward      DA         DB (Hale)      DC       Hale and Wheaton     West
   eastward      DA         D (Main)       CC       Main and Cross       Washington

   The outputs work the RAISE, CUT_OUT and RESTORE of those streets. Each street's GUARDED_CROSSING cuts a train out
   only if it has stopped (C10), and starts again when it enters the next circuit (C11). Each time here runs only for a
   train that was seen to enter, so a restart or an outage leaves the gates down. *)
FUNCTION_BLOCK STATION_STOP
VAR_IN_OUT
  LINE : TRACK_LINE;
END_VAR
VAR_INPUT
  HEADING : INT;  (* GOING_WEST or GOING_EAST *)
  RAISE : BOOL;   (* TRUE for one scan when the platform's raise button is pressed *)
  LOWER : BOOL;   (* its lower button *)
END_VAR
VAR_OUTPUT
  AT_PLATFORM : BOOL;  (* the front of a train is in DA *)
  ON_ISLAND : BOOL;    (* it has gone on to the first island *)
  NEAR_RAISE, NEAR_CUT_OUT, NEAR_RESTORE : BOOL;
  FAR_CUT_OUT : BOOL;
END_VAR
VAR CONSTANT
  STATION_TIME : TIME := T#2m;
  FAR_RELEASE : TIME := T#8s;
  TIMING_TOLERANCE : REAL := 1.1;
  LATE_FROM_MPH : REAL := 16.7;  (* a slower train still gets 27 s at West street if DC shunts late *)
END_VAR
VAR
  platform, island, beyond : LINE_CIRCUIT;
  short_train, long_train : STICK_LATCH;
  station_timer, far_timer : TON;
  release : TIME;
END_VAR
  platform := LINE[TC_DA];
  island := LINE[TC_DA + HEADING];
  beyond := LINE[TC_DA + 2 * HEADING];
  AT_PLATFORM := platform.occupied AND platform.heading <> -HEADING AND NOT island.occupied;
  ON_ISLAND := island.occupied AND island.heading = HEADING AND NOT beyond.occupied;

  (* Rule 9: the near gates rise two minutes after a short train enters DA. *)
  short_train(PICK := platform.entered AND platform.heading = HEADING AND LINE[TC_DA - HEADING].occupied,
              HOLD := AT_PLATFORM AND NOT LOWER AND NOT station_timer.Q);
  station_timer(IN := short_train.Q, PT := STATION_TIME);
  NEAR_CUT_OUT := station_timer.Q;

  (* Rule 10: the raise button does so sooner, and the lower button starts both warnings again. *)
  NEAR_RAISE := RAISE AND AT_PLATFORM;
  NEAR_RESTORE := LOWER AND AT_PLATFORM;

  (* Rule 11: the far street is released 8 s after a long train enters the island, or when it is overdue beyond
     it if that is later. An island that is occupied sooner than the train could be there has failed. And the train
     must be shunting at the moment of release: one that has vanished may be anywhere. *)
  long_train(PICK := island.entered AND platform.occupied AND island.mph <= platform.mph * TIMING_TOLERANCE,
             HOLD := ON_ISLAND AND NOT FAR_CUT_OUT);
  IF island.entered THEN
    (* A train that has not slowed is also given time for a late shunt beyond the island. *)
    release := FAR_RELEASE;
    IF island.pace >= LATE_FROM_MPH AND island.mph <= island.pace * STEADY_TOLERANCE THEN
      release := MAX(release, RUNNING_TIME(DINT_TO_REAL(island.east_end - island.west_end), island.pace) + LATE_SHUNT);
    END_IF;
  END_IF;
  far_timer(IN := long_train.Q, PT := release);
  FAR_CUT_OUT := FALSE;
  IF far_timer.Q AND island.shunted THEN
    FAR_CUT_OUT := TRAIN_HAS_STOPPED(CIRCUIT := island);
  END_IF;
END_FUNCTION_BLOCK
