(* A line: one track, cut into as many as 62 circuits that are numbered from 1, west to east. It suits crossings whose
   approaches overlap. One TRAIN_TRACKER follows the trains, and a LINE_CROSSING for each road reads what it found.
   "East" is whichever way positions grow. Positions are in feet. A heading is +1 eastward, -1 westward, 0 unknown. *)

TYPE
  LINE_CIRCUIT : STRUCT
    west_end : DINT := 2147483647;
    east_end : DINT := -2147483647;
    shunted : BOOL;   (* the track relay is down now *)
    occupied : BOOL;  (* the same, protected against a loss of shunt *)
    entered : BOOL;   (* it became occupied in this scan *)
    lost : BOOL;      (* a train vanished here a short while ago *)
    heading : INT;    (* of the train that entered it last *)
    mph : REAL;       (* that train's speed as it entered; very high if unknown *)
  END_STRUCT;

  (* Element 0 and those after the last circuit lie nowhere, and are never occupied. *)
  TRACK_LINE : ARRAY[0..63] OF LINE_CIRCUIT;
  LINE_RELAYS : ARRAY[1..62] OF BOOL;
  LINE_JOINTS : ARRAY[0..62] OF DINT;
END_TYPE

(* The circuit on one side from which a train can have reached circuit N, or 0. It is the neighbour if that was
   occupied, or else a circuit whose train was heading this way and could have got here during a loss of shunt. *)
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

(* Follows the trains on one track, and keeps LINE up to date: where they are, which way each is heading and how fast.
   A speed is the higher of the averages over the last two circuits, so one late shunt cannot make a train seem slow.
   A train that vanishes is marked as lost in its last circuit for VANISH_TIME. It fails occupied: after a restart or
   an outage every circuit is occupied until it is proved clear, and no heading or speed is known. *)
FUNCTION_BLOCK TRAIN_TRACKER
VAR_IN_OUT
  LINE : TRACK_LINE;  (* the track; nothing else should write to it *)
END_VAR
VAR_INPUT
  OK : BOOL;                     (* the `_ok` of the device that reads the track relays *)
  COUNT : INT;                   (* the number of circuits *)
  JOINT : LINE_JOINTS;           (* circuit n runs from JOINT[n - 1] to JOINT[n]; a change needs a restart *)
  TR : LINE_RELAYS;              (* the track relays: TRUE when clear *)
  LOS_TIME : TIME := T#5s500ms;  (* a loss of shunt shorter than this is ignored *)
  VANISH_TIME : TIME := T#60s;   (* how long a vanished train counts as still there *)
END_VAR
VAR CONSTANT
  UNKNOWN_MPH : REAL := 999.0;
END_VAR
VAR
  live : BOOL;                           (* the relays are being read: OK, and one at least has been up since *)
  picked_at : ARRAY[1..62] OF TIME;      (* when the relay last came up *)
  entered_at : ARRAY[0..63] OF TIME;
  timing : ARRAY[0..63] OF BOOL;         (* the train that entered at entered_at will be the next to run out of it *)
  timed_mph : ARRAY[0..63] OF REAL;      (* that train's average over the circuit before, or 0 *)
  leading : ARRAY[0..63] OF BOOL;        (* its train has not been seen further on *)
END_VAR
VAR_TEMP
  n, first, last, west, east, source, heading : INT;
  from_west, from_east : BOOL;
END_VAR
  IF NOT (live AND OK) THEN
    live := FALSE;
    FOR n := 1 TO COUNT DO
      live := live OR (OK AND TR[n]);
      LINE[n].west_end := JOINT[n - 1];
      LINE[n].east_end := JOINT[n];
      LINE[n].shunted := TRUE;
      LINE[n].occupied := TRUE;
      LINE[n].entered := FALSE;
      LINE[n].heading := 0;
      LINE[n].mph := UNKNOWN_MPH;
      timing[n] := FALSE;
      leading[n] := FALSE;
    END_FOR;
    RETURN;
  END_IF;

  (* Occupancy. The circuits that change in this scan lie from `first` to `last`. *)
  first := COUNT + 1;
  FOR n := 1 TO COUNT DO
    IF NOT TR[n] THEN
      LINE[n].entered := NOT LINE[n].occupied;
      LINE[n].shunted := TRUE;
      leading[n] := leading[n] OR LINE[n].entered OR LINE[n].heading = 0;
      IF LINE[n].entered THEN
        LINE[n].occupied := TRUE;
        LINE[n].lost := FALSE;
        first := MIN(first, n);
        last := n;
      END_IF;
    ELSIF LINE[n].occupied THEN
      IF LINE[n].shunted THEN
        LINE[n].shunted := FALSE;
        LINE[n].entered := FALSE;
        picked_at[n] := TIME();
      ELSIF TIME() - picked_at[n] >= LOS_TIME THEN
        LINE[n].occupied := FALSE;
        first := MIN(first, n);
        last := n;
      END_IF;
    ELSIF LINE[n].lost THEN
      LINE[n].lost := NOT (TIME() - picked_at[n] >= VANISH_TIME);
    END_IF;
  END_FOR;

  FOR n := first TO last DO
    IF LINE[n].entered THEN
      (* Where did it come from? With a train on each side, believe the one that alone was heading this way. *)
      west := LINE_SOURCE(LINE, n, -1);
      east := LINE_SOURCE(LINE, n, 1);
      from_west := west > 0 AND LINE[west].heading = 1;
      from_east := east > 0 AND LINE[east].heading = -1;
      IF from_west <> from_east THEN
        heading := SEL(from_west, -1, 1);
      ELSIF n = 1 OR n = COUNT THEN
        heading := SEL(n = 1, -1, 1);
      ELSIF (west > 0) <> (east > 0) THEN
        heading := SEL(west > 0, -1, 1);
      ELSE
        heading := 0;
      END_IF;
      source := SEL(heading = 0, SEL(heading = 1, east, west), 0);

      (* It has a speed if it ran straight through the neighbouring circuit and has nothing just ahead of it. *)
      LINE[n].heading := heading;
      LINE[n].mph := UNKNOWN_MPH;
      timed_mph[n] := 0.0;
      IF source = n - heading AND timing[source] AND LINE[source].heading = heading THEN
        timed_mph[n] := AVERAGE_MPH(DINT_TO_REAL(LINE[source].east_end - LINE[source].west_end),
                                    TIME() - entered_at[source]);
        IF NOT LINE[n + heading].occupied THEN
          LINE[n].mph := MAX(timed_mph[n], timed_mph[source]);
        END_IF;
      END_IF;

      entered_at[n] := TIME();
      timing[n] := heading <> 0;
      timing[n - 1] := FALSE;
      timing[n + 1] := FALSE;
      leading[source] := FALSE;
      (* It may go on unseen into a circuit that is occupied already. *)
      leading[n + heading] := LINE[n + heading].occupied;

    ELSIF leading[n] AND NOT LINE[n].occupied THEN
      (* The front of a train has gone: it backed into a neighbour, ran off the end of the line, or vanished. *)
      leading[n] := FALSE;
      heading := LINE[n].heading;
      IF LINE[n - 1].occupied OR LINE[n + 1].occupied THEN
        leading[n - 1] := leading[n - 1] OR LINE[n - 1].occupied;
        leading[n + 1] := leading[n + 1] OR LINE[n + 1].occupied;
      ELSIF n + heading >= 1 AND n + heading <= COUNT THEN
        LINE[n].lost := TRUE;
        LINE[n].mph := UNKNOWN_MPH;
      END_IF;
    END_IF;
  END_FOR;
END_FUNCTION_BLOCK
