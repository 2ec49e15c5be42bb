(* Constant warning time from analogue approaches. An approach's reading, EZ, is 100 with no train. It falls in a
   straight line to 0 as the nearest wheel comes from the far end to the island. Distances are in feet. *)

(* The logic for one track at a crossing: an island with an analogue approach on each side. It measures a train's
   speed all the time, and warns when the train is WARNING_TIME away. Use one instance for each track, and AND their
   outputs. Call either side "west", and the other side "east". If trains come from one side only, give the other side
   an EZ of 100 and the first side's plan.

   An occupied island always warns. A train that is going away starts nothing. PREDICTOR_APPROACH says what happens to
   trains that stop, start or vanish.

   On a failure it warns, with an alarm. After a restart or an outage, a train that is already in an approach warns
   until it has passed or left. *)
FUNCTION_BLOCK PREDICTOR
VAR_INPUT
  OK : BOOL;                          (* `<device>_ok` of the device that reads the track *)
  WEST_EZ : REAL;                     (* the reading of the approach on one side *)
  ISLAND_TR : BOOL;                   (* the track relay of the circuit over the road *)
  EAST_EZ : REAL;                     (* the reading of the approach on the other side *)
  WEST : APPROACH_PLAN;               (* the ends and the speed limit of the west approach *)
  EAST : APPROACH_PLAN;               (* those of the east approach *)
  WARNING_TIME : TIME := T#32s;       (* the warning to aim for: the least that you need, plus 2 s *)
  CALL_TIME : TIME;                   (* how long before a train NO_CALL drops; leave it out with no traffic signal *)
  RESTART_TIME : TIME := T#26s500ms;  (* the least warning for a train that starts again, plus 4.5 s *)
  NOISE : REAL := 0.05;               (* the most by which a reading is off *)
  FROZEN_TIME : TIME := T#2s;         (* see EZ_MONITOR *)
  LOS_TIME : TIME := T#5s500ms;       (* a loss of shunt shorter than this is ignored *)
  VANISH_TIME : TIME := T#60s;        (* how long the warning continues after a train vanishes *)
END_VAR
VAR_OUTPUT
  CLEAR : BOOL;    (* this track requests no warning *)
  NO_CALL : BOOL;  (* this track does not call the traffic signal; FALSE whenever CLEAR is *)
  ALARM : BOOL;    (* an approach needs the maintainer *)
END_VAR
VAR
  island : TRACK_CIRCUIT;
  west_side, east_side : PREDICTOR_APPROACH;
  unannounced : BOOL;
END_VAR
  island(TR := ISLAND_TR AND OK, LOS_TIME := LOS_TIME);
  unannounced := OK AND island.ENTERED AND CLEAR;

  west_side(OK := OK, EZ := WEST_EZ, PLAN := WEST, ISLAND_TR := ISLAND_TR, ISLAND_OCCUPIED := island.OCCUPIED,
            UNANNOUNCED := unannounced, WARNING_TIME := WARNING_TIME, CALL_TIME := CALL_TIME,
            RESTART_TIME := RESTART_TIME, NOISE := NOISE, FROZEN_TIME := FROZEN_TIME, LOS_TIME := LOS_TIME,
            VANISH_TIME := VANISH_TIME);
  east_side(OK := OK, EZ := EAST_EZ, PLAN := EAST, ISLAND_TR := ISLAND_TR, ISLAND_OCCUPIED := island.OCCUPIED,
            UNANNOUNCED := unannounced, WARNING_TIME := WARNING_TIME, CALL_TIME := CALL_TIME,
            RESTART_TIME := RESTART_TIME, NOISE := NOISE, FROZEN_TIME := FROZEN_TIME, LOS_TIME := LOS_TIME,
            VANISH_TIME := VANISH_TIME);

  CLEAR := OK AND ISLAND_TR AND island.CLEAR AND west_side.CLEAR AND east_side.CLEAR;
  NO_CALL := CLEAR AND west_side.NO_CALL AND east_side.NO_CALL;
  ALARM := west_side.ALARM OR east_side.ALARM;
END_FUNCTION_BLOCK

(* One approach of a PREDICTOR, which calls this block for you. It decides when the nearest train needs the call and the
   warning. Each lasts until the train reaches the island, or has for 15 s been standing, going away or more than 90 s
   from the road.

   A train that has run at under 8 mph may start up at 1 mph/s. It also gets both when it could then be at the road in
   RESTART_TIME. With the default, a train that stands within 515 ft keeps the road closed. So does one that is
   going away, but braking to stop there: it may set back. A train that leaves at under 24 mph is watched for 7.2 s.

   A train that vanishes after its call keeps the warning on for VANISH_TIME, or until a train reaches the island. So
   does one that would have needed the call within that time.

   On a failure it requests both, with an alarm. So does a shunt that appears suddenly and then stands still, or that
   is left behind a train, because it may hide a train beyond. Any other train that stands for 15 min is an alarm. *)
FUNCTION_BLOCK PREDICTOR_APPROACH
VAR_INPUT
  OK : BOOL;               (* FALSE while the inputs cannot be trusted *)
  EZ : REAL;               (* the reading *)
  PLAN : APPROACH_PLAN;    (* the approach's ends and speed limit *)
  ISLAND_TR : BOOL;        (* the island's track relay *)
  ISLAND_OCCUPIED : BOOL;  (* the island is occupied, with loss-of-shunt protection *)
  UNANNOUNCED : BOOL;      (* a train reaches the island in this scan, with no warning *)
  WARNING_TIME : TIME;     (* as for PREDICTOR *)
  CALL_TIME : TIME;        (* as for PREDICTOR *)
  RESTART_TIME : TIME;     (* as for PREDICTOR *)
  NOISE : REAL;            (* as for PREDICTOR *)
  FROZEN_TIME : TIME;      (* as for PREDICTOR *)
  LOS_TIME : TIME;         (* as for PREDICTOR *)
  VANISH_TIME : TIME;      (* as for PREDICTOR *)
END_VAR
VAR_OUTPUT
  CLEAR : BOOL;     (* this approach requests no warning *)
  NO_CALL : BOOL;   (* this approach requests no call *)
  FAILED : BOOL;    (* the reading is stale, out of range or frozen *)
  HIDDEN : BOOL;    (* a false shunt may be hiding the track beyond it *)
  VANISHED : BOOL;  (* the warning is on for a train that vanished *)
  MISSED : BOOL;    (* a train came unannounced; TRUE until this approach has followed one *)
  ALARM : BOOL;     (* one of these four, or a train that has stood for 15 min or stopped with no sign of braking *)
END_VAR
VAR CONSTANT
  START_RATE : REAL := 1.4667;  (* 1 mph/s *)
  SLOW : REAL := 11.7;          (* 8 mph *)
  GOING_AWAY : REAL := -0.7;    (* half a mile an hour *)
  FAR_OFF : REAL := 90.0;       (* in seconds *)
  SPARE_FEET : REAL := 15.0;    (* so that noise cannot work the gates for a train that stands at the limit *)
  WATCH_SPEED : REAL := 35.0;   (* a train that leaves faster stops far enough off for its braking to be seen in time *)
  WATCH_TIME : TIME := T#7s200ms;
  RELEASE_TIME : TIME := T#15s;
END_VAR
VAR
  monitor : EZ_MONITOR;
  train : EZ_FOLLOWER;
  gone : VANISHED_TRAIN;
  recovered, harmless : TON;
  onto_island : R_TRIG;
  calls, warns : BOOL;
  watched : BOOL;    (* this train has just left the island, slowly *)
  slowed : BOOL;     (* this train has run slowly or stood *)
  forgotten : BOOL;  (* this train was here after a restart or a failure *)
END_VAR
VAR_TEMP
  speed, early, horizon, close, reach, call_at : REAL;
  needs_call, needs_warning, receding, stops_close : BOOL;
END_VAR
  monitor(OK := OK, EZ := EZ, NOISE := NOISE, FROZEN_TIME := FROZEN_TIME, MOVING := train.FAST);
  FAILED := NOT monitor.GOOD OR PLAN.far_end <= PLAN.near_end OR PLAN.mph <= 0.0;
  recovered(IN := NOT FAILED, PT := LOS_TIME);
  train(OK := NOT FAILED, EZ := EZ, PLAN := PLAN, NOISE := NOISE, LOS_TIME := LOS_TIME,
        ISLAND_TR := ISLAND_TR, ISLAND_OCCUPIED := ISLAND_OCCUPIED);
  call_at := TIME_TO_REAL(MAX(CALL_TIME, WARNING_TIME)) / 1000.0;

  onto_island(CLK := ISLAND_OCCUPIED);
  gone(VANISHES := train.VANISHED, CALLED := calls, FEET_TO_CALL := train.FEET - train.CLOSING * call_at,
       CLOSING := train.CLOSING, ARRIVES := OK AND onto_island.Q, HOLD_TIME := VANISH_TIME - LOS_TIME + T#100ms,
       Q => VANISHED);

  IF train.NEW_TRAIN OR NOT train.PRESENT THEN
    slowed := FALSE;
  END_IF;
  IF train.PRESENT THEN
    (* A shunt that has appeared suddenly runs at the limit, until it is measured. An unseen train may be gaining. *)
    speed := SEL(train.UNKNOWN, train.CLOSING, PLAN.mph * 5280.0 / 3600.0);
    early := train.UNSEEN / 3.0;
    receding := speed < GOING_AWAY;
    slowed := slowed OR (train.SETTLED AND speed < SLOW);
    horizon := TIME_TO_REAL(RESTART_TIME) / 1000.0 + train.UNSEEN;
    close := START_RATE * horizon * horizon / 2.0;
    reach := 0.0;
    IF (slowed OR train.FEET < PLAN.near_end + SPARE_FEET) AND NOT receding THEN
      reach := MAX(speed, 0.0) * horizon + close;
    END_IF;
    stops_close := receding AND speed * speed < 2.0 * train.SLOWING * (close - train.FEET);
    watched := (watched OR ISLAND_OCCUPIED) AND receding AND speed > -WATCH_SPEED AND train.FEET < close
               AND train.AGE < WATCH_TIME;

    forgotten := forgotten OR NOT recovered.Q;
    HIDDEN := train.FALSE_SHUNT;
    needs_warning := forgotten OR HIDDEN OR stops_close
                     OR train.FEET <= MAX(reach, speed * (TIME_TO_REAL(WARNING_TIME) / 1000.0 + early));
    needs_call := needs_warning OR train.FEET <= speed * (call_at + early);

    (* Behind a train on the island, a first guess at the next train's speed must not stick. *)
    harmless(IN := calls AND NOT needs_call AND train.UNSEEN = 0.0
                   AND train.FEET > MAX(reach + SPARE_FEET, speed * FAR_OFF), PT := RELEASE_TIME);
    IF harmless.Q OR (ISLAND_OCCUPIED AND (receding OR train.UNKNOWN)) THEN
      calls := FALSE;
      warns := FALSE;
    ELSE
      calls := calls OR needs_call;
      warns := warns OR needs_warning;
    END_IF;
  ELSE
    harmless(IN := FALSE);
    calls := FALSE;
    warns := FALSE;
    watched := FALSE;
    forgotten := FALSE;
    HIDDEN := FALSE;
  END_IF;

  MISSED := UNANNOUNCED OR (MISSED AND NOT train.FAST);
  CLEAR := recovered.Q AND NOT (warns OR needs_warning OR watched OR VANISHED);
  NO_CALL := CLEAR AND NOT (calls OR needs_call);
  ALARM := FAILED OR HIDDEN OR VANISHED OR MISSED OR train.DOUBTFUL;
END_FUNCTION_BLOCK

(* Holds the warning for a train that has vanished from an analogue approach. If it had not yet needed the call, it is
   taken to keep its speed for HOLD_TIME, and the warning starts when it would need the call.

   A restart forgets the train. *)
FUNCTION_BLOCK VANISHED_TRAIN
VAR_INPUT
  VANISHES : BOOL;      (* TRUE for one scan; the next three inputs count only then *)
  CALLED : BOOL;        (* the train had needed the call *)
  FEET_TO_CALL : REAL;  (* how far it had to go before it did *)
  CLOSING : REAL;       (* its speed toward the road, in feet a second *)
  ARRIVES : BOOL;       (* a train reaches the island, which ends the wait *)
  HOLD_TIME : TIME;     (* how long the warning lasts *)
END_VAR
VAR_OUTPUT
  Q : BOOL;  (* TRUE to warn *)
END_VAR
VAR
  awaited : BOOL;
  feet, speed : REAL;
  vanished_at, held_at : TIME;
END_VAR
VAR_TEMP
  due : BOOL;
END_VAR
  IF VANISHES AND NOT CALLED AND CLOSING > 0.0 THEN
    awaited := TRUE;
    feet := FEET_TO_CALL;
    speed := CLOSING;
    vanished_at := TIME();
  END_IF;
  IF awaited THEN
    due := feet <= speed * TIME_TO_REAL(TIME() - vanished_at) / 1000.0;
    awaited := NOT due AND NOT ARRIVES AND TIME() - vanished_at < HOLD_TIME;
  END_IF;
  IF due OR (VANISHES AND CALLED) THEN
    Q := TRUE;
    held_at := TIME();
  END_IF;
  Q := Q AND NOT ARRIVES AND TIME() - held_at < HOLD_TIME;
END_FUNCTION_BLOCK
