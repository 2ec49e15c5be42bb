(* Train tracking for crossings that are so close together that their approaches overlap. A "line" is one track,
   divided into at most 62 track circuits. They are numbered from 1, west to east. Call one TRAIN_TRACKER for the
   track, and then one GUARDED_CROSSING for each road.

   Positions are in feet, and "east" is the direction in which they increase. A train's heading is +1 for eastward,
   -1 for westward and 0 for unknown. *)

TYPE
  (* What TRAIN_TRACKER knows about one track circuit. *)
  LINE_CIRCUIT : STRUCT
    west_end : DINT := 2147483647;  (* the position of its west joint *)
    east_end : DINT := -2147483647;  (* the position of its east joint *)
    shunted : BOOL;   (* the track relay is down now *)
    occupied : BOOL;  (* occupied, with loss-of-shunt protection *)
    entered : BOOL;   (* it became occupied in this scan *)
    lost : BOOL;      (* a train vanished here less than VANISH_TIME ago *)
    heading : INT;    (* the heading of the last train that entered it *)
    mph : REAL;       (* that train's speed when it entered; 999 if unknown *)
    entered_at : TIME;  (* when it entered, on the clock of TIME() *)
    pace : REAL;      (* the lower of its last two timings, in mph; 0 if it was not timed *)
    gathering : BOOL; (* it has stood, and may still be gathering speed *)
  END_STRUCT;

  (* All circuits of one track, by number. Element 0 and the elements after the last circuit are padding: they have
     no position and are never occupied. *)
  TRACK_LINE : ARRAY[0..63] OF LINE_CIRCUIT;
  (* The track relays of a line, by circuit number. *)
  LINE_RELAYS : ARRAY[1..62] OF BOOL;
  (* The positions of the joints of a line. Element 0 is the west end of circuit 1. *)
  LINE_JOINTS : ARRAY[0..62] OF DINT;

  (* The circuits of a line, as the layout provides them. For the track `t1` it is LAYOUT.t1.plan. *)
  LINE_PLAN : STRUCT
    count : INT;  (* the number of circuits *)
    joints : LINE_JOINTS;  (* circuit n runs from joints[n - 1] to joints[n] *)
    numbering : DINT;  (* changes when a circuit is added, removed or renamed *)
    revision : DINT;  (* changes when anything else here does *)
  END_STRUCT;
END_TYPE

(* A helper of TRAIN_TRACKER. A train has entered circuit N, and this function looks on one side for the circuit that
   it came from. It returns that circuit's number, or 0 if there is none.

   If the adjacent circuit was occupied, that is the answer. Otherwise the function looks up to 580 ft further, for a
   train that was heading toward N and could have arrived during a loss of shunt. *)
FUNCTION LINE_SOURCE : INT
VAR_IN_OUT
  LINE : TRACK_LINE;  (* the track *)
END_VAR
VAR_INPUT
  N : INT;     (* the circuit that was entered *)
  SIDE : INT;  (* -1 to look west, +1 to look east *)
END_VAR
VAR CONSTANT
  UNSEEN_FEET : DINT := 580;  (* 5 s at 79 mph *)
END_VAR
VAR
  k : INT;
  gap : DINT;
END_VAR
  k := N + SIDE;
  WHILE gap <= UNSEEN_FEET AND LINE[k].east_end > LINE[k].west_end AND (LINE[k].entered OR NOT LINE[k].occupied) DO
    gap := gap + LINE[k].east_end - LINE[k].west_end;
    k := k + SIDE;
  END_WHILE;
  IF gap <= UNSEEN_FEET AND LINE[k].occupied AND (gap = 0 OR LINE[k].heading = -SIDE) THEN
    LINE_SOURCE := k;
  END_IF;
END_FUNCTION

(* TRUE if the train in a circuit is overdue at the next joint, so that it cannot be running at a steady 10 mph or
   more. A timed train is overdue when it is 2 % and 0.8 s late for its pace, and has had time to brake to a stop. Any
   train is overdue when it has had time to run through the circuit at 10 mph.

   Track circuits cannot show a stop, so a train that has slowed sharply also counts. So does a failed circuit, and
   a train that shunts the next circuit late by more than LATE_SHUNT. *)
FUNCTION TRAIN_HAS_STOPPED : BOOL
VAR_INPUT
  CIRCUIT : LINE_CIRCUIT;  (* the circuit that holds the front of the train *)
  LATE_SHUNT : TIME;       (* the train must be overdue by this much more *)
END_VAR
VAR CONSTANT
  SLOWEST_MPH : REAL := 10.0;
  LATE_FACTOR : REAL := 1.02;
  LATE_TIME : TIME := T#500ms;
  HARDEST_BRAKING : REAL := 4.0;  (* mph a second *)
  READING_DELAY : TIME := T#300ms;  (* for the next track relay to drop and be read *)
END_VAR
VAR
  feet : REAL;
  allowed : TIME;
END_VAR
  feet := DINT_TO_REAL(CIRCUIT.east_end - CIRCUIT.west_end);
  allowed := RUNNING_TIME(feet, SLOWEST_MPH);
  IF CIRCUIT.pace > SLOWEST_MPH THEN
    allowed := MIN(allowed, MAX(RUNNING_TIME(feet * LATE_FACTOR, CIRCUIT.pace) + LATE_TIME,
                                T#1s * (CIRCUIT.pace / HARDEST_BRAKING)));
  END_IF;
  TRAIN_HAS_STOPPED := CIRCUIT.occupied AND TIME() - CIRCUIT.entered_at >= allowed + READING_DELAY + LATE_SHUNT;
END_FUNCTION

(* Returns the time to run a distance at a steady speed. A speed under 1 mph counts as 1 mph, so it does not cause a
   logic fault. *)
FUNCTION RUNNING_TIME : TIME
VAR_INPUT
  FEET : REAL;  (* the distance, in feet *)
  MPH : REAL;   (* the speed *)
END_VAR
  RUNNING_TIME := T#1h * (FEET / 5280.0 / MAX(MPH, 1.0));
END_FUNCTION

(* Follows the trains on one track, and writes their positions, headings and speeds into LINE.

   A train's speed is the higher of its average speeds over the last two circuits. One late shunt therefore cannot
   make it seem slow. If a train vanishes, its last circuit is marked `lost` for VANISH_TIME.

   A train has stood if it averaged under 10 mph through a circuit, and under half its pace before. It is then marked
   `gathering` until three timings in a row show no gain in speed.

   Give it either PLAN, or COUNT and JOINT. If a reload moves a joint of PLAN, the block goes on with the new position.
   If a reload changes the list of circuits, or changes to or from PLAN, the block starts again as after an outage.

   On a failure the track reads occupied. After a restart or an outage, every circuit is occupied until it is proved
   clear, and all headings and speeds are unknown. *)
FUNCTION_BLOCK TRAIN_TRACKER
VAR_IN_OUT
  LINE : TRACK_LINE;  (* the track; only this block should write to it *)
END_VAR
VAR_INPUT
  OK : BOOL;                     (* `<device>_ok` of the device that reads the track relays *)
  COUNT : INT;                   (* the number of circuits *)
  JOINT : LINE_JOINTS;           (* circuit n runs from JOINT[n - 1] to JOINT[n]; a change needs a restart *)
  TR : LINE_RELAYS;              (* the track relays: TRUE when clear *)
  LOS_TIME : TIME := T#5s500ms;  (* a loss of shunt shorter than this is ignored *)
  VANISH_TIME : TIME := T#60s;   (* how long a vanished train counts as still there *)
  PLAN : LINE_PLAN;              (* the circuits from the layout, in place of COUNT and JOINT *)
END_VAR
VAR CONSTANT
  UNKNOWN_MPH : REAL := 999.0;
  CRAWLING_MPH : REAL := 10.0;
  GAINING : REAL := 1.03;  (* a timing that is this many times an earlier one shows a gain in speed *)
  PADDING : LINE_CIRCUIT;
END_VAR
VAR
  live : BOOL;                           (* OK is TRUE, and at least one relay has been up since it went TRUE *)
  picked_at : ARRAY[1..62] OF TIME;      (* when the relay last came up *)
  timing : ARRAY[0..63] OF BOOL;         (* the train that entered at entered_at will be the next to run out of it *)
  timed_mph : ARRAY[0..63] OF REAL;      (* that train's average over the circuit before, or 0 *)
  leading : ARRAY[0..63] OF BOOL;        (* its train has not been seen further on *)
  numbering, revision : DINT;            (* of the PLAN that is in use *)
END_VAR
VAR_TEMP
  last : INT;  (* the number of the last circuit *)
  n, west, east, source, heading : INT;
  changed, from_west, from_east, stood : BOOL;
  average : REAL;
END_VAR
  last := SEL(PLAN.count > 0, COUNT, PLAN.count);
  IF PLAN.revision <> revision THEN
    live := live AND PLAN.numbering = numbering;
    numbering := PLAN.numbering;
    revision := PLAN.revision;
    FOR n := 1 TO PLAN.count DO
      LINE[n].west_end := PLAN.joints[n - 1];
      LINE[n].east_end := PLAN.joints[n];
    END_FOR;
    FOR n := PLAN.count + 1 TO 62 DO
      LINE[n] := PADDING;
    END_FOR;
  END_IF;

  IF NOT (live AND OK) THEN
    live := FALSE;
    FOR n := 1 TO last DO
      live := live OR (OK AND TR[n]);
      LINE[n].west_end := SEL(PLAN.count > 0, JOINT[n - 1], PLAN.joints[n - 1]);
      LINE[n].east_end := SEL(PLAN.count > 0, JOINT[n], PLAN.joints[n]);
      LINE[n].shunted := TRUE;
      LINE[n].occupied := TRUE;
      LINE[n].entered := FALSE;
      LINE[n].heading := 0;
      LINE[n].mph := UNKNOWN_MPH;
      LINE[n].pace := 0.0;
      LINE[n].gathering := FALSE;
      timing[n] := FALSE;
      leading[n] := FALSE;
    END_FOR;
    IF live THEN
      (* Until a circuit is proved clear, a train can enter it without being detected. *)
      FOR n := 1 TO last DO
        LINE[n].entered_at := TIME() + LOS_TIME;
      END_FOR;
    END_IF;
    RETURN;
  END_IF;

  (* Occupancy. *)
  FOR n := 1 TO last DO
    IF NOT TR[n] THEN
      LINE[n].entered := NOT LINE[n].occupied;
      LINE[n].shunted := TRUE;
      leading[n] := leading[n] OR LINE[n].entered OR LINE[n].heading = 0;
      IF LINE[n].entered THEN
        LINE[n].occupied := TRUE;
        LINE[n].lost := FALSE;
        changed := TRUE;
      END_IF;
    ELSIF LINE[n].occupied THEN
      IF LINE[n].shunted THEN
        LINE[n].shunted := FALSE;
        LINE[n].entered := FALSE;
        picked_at[n] := TIME();
      ELSIF TIME() - picked_at[n] >= LOS_TIME THEN
        LINE[n].occupied := FALSE;
        changed := TRUE;
      END_IF;
    ELSIF LINE[n].lost THEN
      LINE[n].lost := NOT (TIME() - picked_at[n] >= VANISH_TIME);
    END_IF;
  END_FOR;

  IF NOT changed THEN
    RETURN;
  END_IF;

  FOR n := 1 TO last DO
    IF LINE[n].entered THEN
      (* Find the heading. With a train on each side, choose the one that was heading here, if only one was. *)
      west := LINE_SOURCE(LINE, n, -1);
      east := LINE_SOURCE(LINE, n, 1);
      from_west := west > 0 AND LINE[west].heading = 1;
      from_east := east > 0 AND LINE[east].heading = -1;
      IF from_west <> from_east THEN
        heading := SEL(from_west, -1, 1);
      ELSIF n = 1 OR n = last THEN
        heading := SEL(n = 1, -1, 1);
      ELSIF (west > 0) <> (east > 0) THEN
        heading := SEL(west > 0, -1, 1);
      ELSE
        heading := 0;
      END_IF;
      source := SEL(heading = 0, SEL(heading = 1, east, west), 0);

      (* The speed is known only if the train ran straight through the previous circuit, and the next is clear. *)
      LINE[n].heading := heading;
      LINE[n].mph := UNKNOWN_MPH;
      LINE[n].pace := 0.0;
      LINE[n].gathering := FALSE;
      timed_mph[n] := 0.0;
      IF source > 0 THEN
        average := AVERAGE_MPH(DINT_TO_REAL(LINE[source].east_end - LINE[source].west_end),
                               TIME() - LINE[source].entered_at);
        IF source = n - heading AND timing[source] AND LINE[source].heading = heading THEN
          timed_mph[n] := average;
          LINE[n].pace := SEL(timed_mph[source] > 0.0, average, MIN(average, timed_mph[source]));
          IF NOT LINE[n + heading].occupied THEN
            LINE[n].mph := MAX(average, timed_mph[source]);
          END_IF;
        END_IF;
        stood := average < CRAWLING_MPH AND (LINE[source].pace = 0.0 OR average < LINE[source].pace / 2.0);
        LINE[n].gathering := stood OR (LINE[source].gathering AND LINE[n].mph > LINE[source].pace * GAINING);
      END_IF;

      LINE[n].entered_at := TIME();
      timing[n] := heading <> 0;
      timing[n - 1] := FALSE;
      timing[n + 1] := FALSE;
      leading[source] := FALSE;
      (* If the next circuit is already occupied, the train can enter it without being detected. *)
      leading[n + heading] := LINE[n + heading].occupied;

    ELSIF leading[n] AND NOT LINE[n].occupied THEN
      (* The front of a train has gone: it backed into a neighbour, ran off the end of the line, or vanished. *)
      leading[n] := FALSE;
      heading := LINE[n].heading;
      IF LINE[n - 1].occupied OR LINE[n + 1].occupied THEN
        leading[n - 1] := leading[n - 1] OR LINE[n - 1].occupied;
        leading[n + 1] := leading[n + 1] OR LINE[n + 1].occupied;
      ELSIF n + heading >= 1 AND n + heading <= last THEN
        LINE[n].lost := TRUE;
        LINE[n].mph := UNKNOWN_MPH;
      END_IF;
    END_IF;
  END_FOR;
END_FUNCTION_BLOCK
