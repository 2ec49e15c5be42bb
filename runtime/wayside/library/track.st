(* Train detection. A track relay, TR, is TRUE while its circuit is clear. *)

(* A track circuit with loss-of-shunt protection: occupied at once, and clear only when the relay has stayed up for
   LOS_TIME. It starts occupied, and a dead wire keeps it so. *)
FUNCTION_BLOCK TRACK_CIRCUIT
VAR_INPUT
  TR : BOOL;                     (* the track relay: TRUE when clear *)
  LOS_TIME : TIME := T#5s500ms;  (* a loss of shunt shorter than this is ignored *)
END_VAR
VAR_OUTPUT
  CLEAR : BOOL;             (* proved clear *)
  OCCUPIED : BOOL := TRUE;  (* NOT CLEAR *)
  ENTERED : BOOL;           (* TRUE for one scan when a clear circuit becomes occupied *)
END_VAR
VAR
  relay_up : TON;
END_VAR
  relay_up(IN := TR, PT := LOS_TIME);
  ENTERED := CLEAR AND NOT TR;
  CLEAR := relay_up.Q;
  OCCUPIED := NOT CLEAR;
END_FUNCTION_BLOCK

(* Remembers that the train on the exit side of an island is going away. Only a train that occupies ENTRY, ISLAND and
   EXIT_SIDE in that order picks it. Feed it from TRACK_CIRCUIT, so that a loss of shunt cannot fake the order.
   It fails released, and a released stick masks nothing. *)
FUNCTION_BLOCK DIRECTIONAL_STICK
VAR_INPUT
  OK : BOOL;                (* FALSE releases it: an outage, or any other doubt *)
  ENTRY : BOOL;             (* the side that the train comes from is occupied *)
  ISLAND : BOOL;            (* the island is occupied *)
  EXIT_SIDE : BOOL;         (* the side that it goes to is occupied *)
  EXPIRY : TIME := T#15m;   (* it releases this long after the island clears, in case the exit side has failed *)
END_VAR
VAR_OUTPUT
  Q : BOOL;  (* what occupies the exit side is going away *)
END_VAR
VAR
  entry_before : BOOL;
  island_before : BOOL := TRUE;
  passing : BOOL;  (* the train on the island came from ENTRY *)
  expired : TON;
END_VAR
  IF ISLAND AND NOT island_before THEN
    (* The exit side must be clear, or hold only the train ahead. *)
    passing := entry_before AND ENTRY AND (Q OR NOT EXIT_SIDE);
    Q := Q AND passing;
  END_IF;
  passing := passing AND ISLAND AND OK;
  expired(IN := Q AND NOT ISLAND, PT := EXPIRY);
  Q := (Q OR passing) AND EXIT_SIDE AND OK AND NOT expired.Q;
  entry_before := ENTRY;
  island_before := ISLAND;
END_FUNCTION_BLOCK

TYPE SPEED_CLASS : (SPEED_UNKNOWN, SPEED_SLOW, SPEED_FAST); END_TYPE

(* Times a train's leading wheels from the start of a section to the start of the circuit beyond it. The result stands
   until that circuit clears. A train that was not seen to enter, or that lost its shunt on the way, is unknown, and
   unknown counts as fast. A late shunt of the circuit beyond cannot be seen here: allow for it with LATE_SHUNT, or
   check the speed a second way, as LINE_CROSSING does. *)
FUNCTION_BLOCK SPEED_TIMING
VAR_INPUT
  OK : BOOL;           (* FALSE forgets the timing *)
  SECTION_TR : BOOL;   (* TRUE when every circuit of the section is clear *)
  BEYOND_TR : BOOL;    (* the track relay of the circuit beyond it *)
  LENGTH : REAL;       (* of the section, in feet *)
  THRESHOLD : REAL;    (* a train that averages more, in mph, is fast *)
  LATE_SHUNT : TIME;   (* taken off the measured time before it is judged *)
END_VAR
VAR_OUTPUT
  RESULT : SPEED_CLASS;  (* SPEED_UNKNOWN, SPEED_SLOW or SPEED_FAST *)
  FAST : BOOL := TRUE;   (* TRUE unless the train was timed as slow *)
  SPEED : REAL;          (* the average in mph, or 0 while it is unknown *)
END_VAR
VAR
  section : TRACK_CIRCUIT;
  beyond : TRACK_CIRCUIT;
  timing : BOOL;
  entered_at : TIME;
END_VAR
  section(TR := SECTION_TR AND OK);
  beyond(TR := BEYOND_TR AND OK);

  IF beyond.CLEAR OR NOT OK THEN
    RESULT := SPEED_UNKNOWN;
    SPEED := 0.0;
  ELSIF beyond.ENTERED AND timing THEN
    SPEED := AVERAGE_MPH(LENGTH, TIME() - entered_at);
    IF AVERAGE_MPH(LENGTH, TIME() - entered_at - LATE_SHUNT) > THRESHOLD THEN
      RESULT := SPEED_FAST;
    ELSE
      RESULT := SPEED_SLOW;
    END_IF;
  END_IF;
  FAST := RESULT <> SPEED_SLOW;

  IF section.ENTERED THEN
    entered_at := TIME();
  END_IF;
  timing := (timing OR section.ENTERED) AND OK AND NOT SECTION_TR AND beyond.CLEAR;
END_FUNCTION_BLOCK

(* The average speed in mph over a distance. A time of zero or less gives a very high speed, never a fault. *)
FUNCTION AVERAGE_MPH : REAL
VAR_INPUT
  FEET : REAL;   (* the distance *)
  TAKEN : TIME;  (* the time that it took *)
END_VAR
  AVERAGE_MPH := FEET / 5280.0 * 3600000.0 / TIME_TO_REAL(MAX(TAKEN, T#1ms));
END_FUNCTION
