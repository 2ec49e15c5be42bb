(* What a PREDICTOR makes of an approach's reading, EZ: whether to believe it, and how its train moves. *)

(* Says whether an approach's reading can be believed. A reading over 110 is a broken rail, and one under -5 is a fault.

   A live reading has noise. So one that stays exactly the same for FROZEN_TIME is frozen, if it has shown fine noise
   before or if its train was moving fast. With fine noise and a train in the approach, half that time is enough. Exactly
   100 and exactly 0 are never frozen, because a module may stop there.

   It fails with GOOD FALSE. *)
FUNCTION_BLOCK EZ_MONITOR
VAR_INPUT
  OK : BOOL;                   (* FALSE while the reading is stale *)
  EZ : REAL;                   (* the reading *)
  NOISE : REAL := 0.05;        (* the most by which a reading is off *)
  FROZEN_TIME : TIME := T#2s;  (* T#0s turns the test off, for a module that smooths its reading *)
  MOVING : BOOL;               (* a train is moving too fast to stop between two readings *)
END_VAR
VAR_OUTPUT
  GOOD : BOOL;    (* the reading can be believed *)
  FROZEN : BOOL;  (* it has stopped changing *)
END_VAR
VAR CONSTANT
  ENOUGH : INT := 5;
END_VAR
VAR
  before, step : REAL;
  turns : INT;  (* how often a small step has followed a small step the other way, which no train or coarse noise does *)
  must_change : BOOL;
  unchanged : TON;
END_VAR
  unchanged(IN := EZ = before AND EZ <> 100.0 AND EZ <> 0.0,
            PT := SEL(EZ < 99.0 AND turns = ENOUGH, FROZEN_TIME, FROZEN_TIME / 2));
  IF EZ <> before THEN
    IF step * (EZ - before) < 0.0 AND MAX(ABS(step), ABS(EZ - before)) < NOISE * 0.45 THEN
      turns := MIN(turns + 1, ENOUGH);
    END_IF;
    step := EZ - before;
    before := EZ;
    must_change := MOVING OR turns = ENOUGH;
  END_IF;
  FROZEN := unchanged.Q AND must_change AND FROZEN_TIME > T#0s;
  GOOD := OK AND EZ <= 110.0 AND EZ >= -5.0 AND NOT FROZEN;
END_FUNCTION_BLOCK

(* Follows the nearest wheel in an analogue approach: where it is, and how fast it comes. A reading that jumps farther
   than a train can move is not movement. A jump outward is a loss of shunt, through which the train is taken to keep
   its speed. A jump inward is a new shunt, which has 3 s to show by moving that it is a train.

   It controls nothing. While OK is FALSE it knows of no train, so its caller must warn. *)
FUNCTION_BLOCK EZ_FOLLOWER
VAR_INPUT
  OK : BOOL;                     (* FALSE forgets the train *)
  EZ : REAL;                     (* the reading *)
  PLAN : APPROACH_PLAN;          (* the approach's ends and speed limit *)
  ISLAND_TR : BOOL;              (* the island's track relay *)
  ISLAND_OCCUPIED : BOOL;        (* the island is occupied, with loss-of-shunt protection *)
  NOISE : REAL := 0.05;          (* the most by which a reading is off *)
  LOS_TIME : TIME := T#5s500ms;  (* a train that is unseen for this long has vanished *)
END_VAR
VAR_OUTPUT
  PRESENT : BOOL;      (* a train is being followed; FALSE while one is across the island's end *)
  NEW_TRAIN : BOOL;    (* TRUE for one scan when the block starts to follow one *)
  VANISHED : BOOL;     (* TRUE for one scan when it has been unseen for LOS_TIME *)
  FEET : REAL;         (* its distance from the road *)
  CLOSING : REAL;      (* its speed toward the road, in feet a second; 0 for the first 1.5 s *)
  SLOWING : REAL;      (* how hard it is braking, in feet a second squared; 0 unless that is clear *)
  AGE : TIME;          (* for how long it has been followed *)
  UNSEEN : REAL;       (* for how many seconds it has lost its shunt *)
  UNKNOWN : BOOL;      (* it appeared suddenly, and has not yet been measured moving *)
  SETTLED : BOOL;      (* it has been followed for 5 s, so that CLOSING is exact *)
  FAST : BOOL;         (* it runs at over 14 mph, either way *)
  FALSE_SHUNT : BOOL;  (* it may be no train: it stands where it appeared, or was left standing behind one *)
  DOUBTFUL : BOOL;     (* it has stood for 15 min, or stopped with no sign of braking *)
END_VAR
VAR CONSTANT
  TOO_FAST_TO_STOP : REAL := 20.0;  (* in feet a second; more than the filter shows for a train that brakes to a stop *)
  SPEED_ERROR : REAL := 6.0;        (* in feet a second; how far the filter lags a train that starts *)
  DELAY : REAL := 0.5;              (* in seconds: how unevenly readings may arrive *)
  LAG : REAL := 3.5;                (* in seconds: how late the filter follows a change of speed *)
  MEMORY : REAL := 5.0;             (* in seconds: the age of the speed that shows braking *)
  WANDER : REAL := 300.0;           (* in feet: how far a false shunt may seem to move *)
  LONGEST_STAND : TIME := T#15m;
END_VAR
VAR
  filter : RANGE_FILTER;
  unproved : BOOL;           (* it has not moved since it appeared *)
  sudden : BOOL;             (* it appeared suddenly, within WANDER of where it is *)
  outward, was_fast : BOOL;  (* how it last moved *)
  pace, pace_before : REAL;  (* its speed outward at its last two moves, or 0 if it was braking *)
  lost : BOOL;
  reading_before, appeared_at, origin, stands_at, earlier : REAL;
  scanned_at, seen_at, found_at, moved_at : TIME;
END_VAR
VAR_TEMP
  reading, band, jump, step, gap, loss : REAL;
  stood : TIME;
  occupied, seen, overdue : BOOL;
END_VAR
  reading := PLAN.near_end + (PLAN.far_end - PLAN.near_end) * SEL(OK, 100.0, LIMIT(0.0, EZ, 100.0)) / 100.0;
  band := (PLAN.far_end - PLAN.near_end) * MAX(NOISE, 0.02) * 2.5 / 100.0;
  occupied := reading < PLAN.far_end - band;
  NEW_TRAIN := FALSE;
  VANISHED := FALSE;

  IF NOT OK OR (NOT ISLAND_TR AND reading < PLAN.near_end + band) THEN
    PRESENT := FALSE;
  ELSIF PRESENT OR occupied THEN
    jump := band + PLAN.mph * 5280.0 / 3600.0 * DELAY;
    IF PRESENT THEN
      gap := TIME_TO_REAL(TIME() - seen_at) / 1000.0;
      (* The room for error grows while the train is unseen, or while no scan runs. *)
      IF lost THEN
        jump := jump + 2.0 * gap * gap;
        seen := occupied AND ABS(reading - FEET) <= jump + SEL(SETTLED, 20.0 * gap, 0.0);
      ELSE
        jump := jump * (1.0 + gap / DELAY);
        (* A shunt just ahead of a slow train must not pass for a step that the train has made. *)
        step := SEL(SETTLED, jump, band + (MAX(CLOSING, 0.0) + SPEED_ERROR) * (DELAY + gap));
        seen := occupied AND reading - reading_before <= jump AND reading_before - reading <= step;
      END_IF;

      IF seen THEN
        lost := FALSE;
      ELSIF occupied AND reading < FEET THEN
        NEW_TRAIN := TRUE;
      ELSIF NOT lost AND (reading_before > PLAN.far_end - jump
                          OR (ISLAND_OCCUPIED AND reading_before < PLAN.near_end + jump AND CLOSING >= 0.0)) THEN
        PRESENT := FALSE;  (* it has left by one end or the other *)
      ELSIF TIME() - seen_at >= LOS_TIME THEN
        PRESENT := FALSE;
        VANISHED := TRUE;
      ELSE
        lost := TRUE;
      END_IF;
    ELSE
      NEW_TRAIN := TRUE;
    END_IF;
  END_IF;

  IF NEW_TRAIN THEN
    PRESENT := TRUE;
    lost := FALSE;
    unproved := reading < PLAN.far_end - 4.0 * band AND NOT (ISLAND_OCCUPIED AND reading < PLAN.near_end + jump);
    sudden := unproved;
    appeared_at := reading;
    origin := reading;
    stands_at := reading;
    was_fast := FALSE;
    outward := FALSE;
    pace := 0.0;
    pace_before := 0.0;
    found_at := TIME();
    moved_at := TIME();
  END_IF;

  IF PRESENT THEN
    filter(START := NEW_TRAIN, SEEN := NOT lost, READING := reading, FEET => FEET);
    AGE := TIME() - found_at;
    SETTLED := AGE >= T#5s;
    CLOSING := SEL(AGE >= T#1s500ms, 0.0, filter.CLOSING);
    earlier := earlier + (CLOSING - earlier)
               * SEL(AGE >= T#3s, 1.0, MIN(TIME_TO_REAL(TIME() - scanned_at) / 1000.0 / MEMORY, 1.0));
    scanned_at := TIME();
    loss := ABS(earlier) - ABS(CLOSING);
    SLOWING := SEL(loss > 2.0, 0.0, loss / MEMORY);
    FAST := ABS(CLOSING) - LAG * SLOWING > TOO_FAST_TO_STOP;
    IF lost THEN
      UNSEEN := gap;
      moved_at := TIME();
    ELSE
      UNSEEN := 0.0;
      seen_at := TIME();
      IF ABS(reading - stands_at) > band THEN
        outward := reading > stands_at;
        was_fast := FAST;
        pace_before := pace;
        pace := SEL(outward AND SLOWING = 0.0, 0.0, -CLOSING);
        stands_at := reading;
        moved_at := TIME();
      END_IF;
      unproved := unproved AND ABS(reading - origin) <= 2.0 * band;
      sudden := sudden AND ABS(reading - appeared_at) <= WANDER;
    END_IF;

    (* A reading that stops rising all at once has met a shunt that the leaving train was hiding. A slow train can really
       stop like that, so it has three quarters of the time that it needed to leave. Its last move may be only noise. *)
    stood := TIME() - moved_at;
    overdue := MAX(pace, pace_before) * TIME_TO_REAL(stood) / 1000.0 > 0.75 * MAX(PLAN.far_end - stands_at, WANDER);
    DOUBTFUL := (was_fast AND stood >= T#2s) OR (outward AND overdue) OR stood >= LONGEST_STAND;
    IF ((DOUBTFUL AND outward) OR (sudden AND stood >= T#5s)) AND NOT unproved THEN
      unproved := TRUE;
      origin := reading;
    END_IF;
    FALSE_SHUNT := unproved AND AGE >= T#3s;
    UNKNOWN := unproved OR (UNKNOWN AND AGE < T#1s500ms);
  ELSE
    UNKNOWN := FALSE;
    FAST := FALSE;
    FALSE_SHUNT := FALSE;
    DOUBTFUL := FALSE;
  END_IF;
  reading_before := reading;
END_FUNCTION_BLOCK

(* Estimates a distance, and how fast it is closing, from noisy readings. It is a Kalman filter. At first it fits a
   straight line to every reading since START. It then weighs about the last 10 s, and follows a change of speed 3.5 s
   late. A reading counts when it changes, or after 150 ms.

   It controls nothing. While SEEN is FALSE it keeps the last speed. *)
FUNCTION_BLOCK RANGE_FILTER
VAR_INPUT
  START : BOOL;    (* forgets all earlier readings *)
  SEEN : BOOL;     (* FALSE while there is no reading *)
  READING : REAL;  (* the measured distance, in feet *)
END_VAR
VAR_OUTPUT
  FEET : REAL;     (* the estimated distance *)
  CLOSING : REAL;  (* how fast it is falling, in feet a second *)
END_VAR
VAR CONSTANT
  AGILITY : LREAL := 0.0256;  (* the fourth power of the filter's natural frequency, 0.4 rad/s *)
  RENEWAL : LREAL := 0.1;     (* the usual time between readings, in seconds *)
END_VAR
VAR
  place, rate : LREAL;
  place_doubt, shared_doubt, rate_doubt : LREAL;  (* the covariance *)
  reading_before : REAL;
  updated_at : TIME;
END_VAR
VAR_TEMP
  dt, weight, error : LREAL;
END_VAR
  IF START THEN
    place := READING;
    rate := 0.0;
    place_doubt := 1.0 / RENEWAL;
    shared_doubt := 0.0;
    rate_doubt := 1.0E6;
    updated_at := TIME();
  ELSIF (SEEN AND READING <> reading_before) OR TIME() - updated_at >= T#150ms THEN
    dt := TIME_TO_LREAL(TIME() - updated_at) / 1000.0;
    updated_at := TIME();
    place := place + rate * dt;
    place_doubt := place_doubt + dt * (2.0 * shared_doubt + dt * (rate_doubt + dt * AGILITY / 3.0));
    shared_doubt := shared_doubt + dt * (rate_doubt + dt * AGILITY / 2.0);
    rate_doubt := rate_doubt + dt * AGILITY;
    IF SEEN THEN
      weight := 1.0 / MAX(place_doubt + 1.0 / MAX(MIN(dt, RENEWAL), 0.001), 1.0);
      error := READING - place;
      place := place + weight * place_doubt * error;
      rate := rate + weight * shared_doubt * error;
      rate_doubt := rate_doubt - weight * shared_doubt * shared_doubt;
      shared_doubt := shared_doubt - weight * place_doubt * shared_doubt;
      place_doubt := place_doubt - weight * place_doubt * place_doubt;
    END_IF;
  END_IF;
  reading_before := READING;
  FEET := LREAL_TO_REAL(place);
  CLOSING := LREAL_TO_REAL(-rate);
END_FUNCTION_BLOCK
