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
  PLATFORM : INT;  (* the number of circuit DA *)
  HEADING : INT;   (* GOING_WEST or GOING_EAST *)
  RAISE : BOOL;    (* TRUE for one scan when the platform's raise button is pressed *)
  LOWER : BOOL;    (* its lower button *)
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
END_VAR
VAR
  short_train, long_train : STICK_LATCH;
  station_timer, far_timer : TON;
  release : TIME;
END_VAR
VAR_TEMP
  behind, island, beyond : INT;  (* circuit numbers *)
END_VAR
  behind := PLATFORM - HEADING;
  island := PLATFORM + HEADING;
  beyond := island + HEADING;
  AT_PLATFORM := LINE[PLATFORM].occupied AND LINE[PLATFORM].heading <> -HEADING AND NOT LINE[island].occupied;
  ON_ISLAND := LINE[island].occupied AND LINE[island].heading = HEADING AND NOT LINE[beyond].occupied;

  (* Rule 9: the near gates rise two minutes after a short train enters DA. *)
  short_train(PICK := LINE[PLATFORM].entered AND LINE[PLATFORM].heading = HEADING AND LINE[behind].occupied,
              HOLD := AT_PLATFORM AND NOT LOWER AND NOT station_timer.Q);
  station_timer(IN := short_train.Q, PT := STATION_TIME);
  NEAR_CUT_OUT := station_timer.Q;

  (* Rule 10: the raise button does so sooner, and the lower button starts both warnings again. *)
  NEAR_RAISE := RAISE AND AT_PLATFORM;
  NEAR_RESTORE := LOWER AND AT_PLATFORM;

  (* Rule 11: the far street is released 8 s after a long train enters the island, or when it is overdue beyond
     it if that is later. An island that is occupied sooner than the train could be there has failed. And the train
     must be shunting at the moment of release: one that has vanished may be anywhere. *)
  long_train(PICK := LINE[island].entered AND LINE[PLATFORM].occupied
                     AND LINE[island].mph <= LINE[PLATFORM].mph * TIMING_TOLERANCE,
             HOLD := ON_ISLAND AND NOT FAR_CUT_OUT);
  IF LINE[island].entered THEN
    (* A train that has not slowed is also given time for a late shunt beyond the island. *)
    release := FAR_RELEASE;
    IF LINE[island].pace >= LATE_FROM_MPH AND LINE[island].mph <= LINE[island].pace * STEADY_TOLERANCE THEN
      release := MAX(release, RUNNING_TIME(SECTION_FEET(LINE, island, island), LINE[island].pace) + LATE_SHUNT);
    END_IF;
  END_IF;
  far_timer(IN := long_train.Q, PT := release);
  FAR_CUT_OUT := FALSE;
  IF far_timer.Q AND LINE[island].shunted THEN
    FAR_CUT_OUT := TRAIN_HAS_STOPPED(CIRCUIT := LINE[island]);
  END_IF;
END_FUNCTION_BLOCK
