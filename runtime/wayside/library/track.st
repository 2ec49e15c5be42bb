(* Blocks that detect trains, their direction and their speed. A track relay (TR) is TRUE while its track circuit is
   clear, and FALSE while a train shunts it. *)

(* A track circuit with loss-of-shunt protection. It reports occupied as soon as the track relay drops. It reports
   clear only after the relay has stayed up for LOS_TIME. The other blocks call this "proved clear".

   It starts occupied, and a broken wire keeps it occupied. *)
FUNCTION_BLOCK TRACK_CIRCUIT
VAR_INPUT
  TR : BOOL;                     (* the track relay: TRUE when clear *)
  LOS_TIME : TIME := T#5s500ms;  (* a loss of shunt shorter than this is ignored *)
END_VAR
VAR_OUTPUT
  CLEAR : BOOL;             (* the relay has been up for LOS_TIME *)
  OCCUPIED : BOOL := TRUE;  (* the opposite of CLEAR *)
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

(* Remembers that the train beyond an island is moving away, so that the crossing can open behind it. The stick picks
   up only when a train occupies ENTRY, ISLAND and EXIT_SIDE in that order. Take these three inputs from
   TRACK_CIRCUIT blocks, so that a loss of shunt cannot imitate that order.

   On a failure the stick drops. The crossing then treats any train on the exit side as approaching. *)
FUNCTION_BLOCK DIRECTIONAL_STICK
VAR_INPUT
  OK : BOOL;                (* FALSE drops the stick; use it for a device outage or any other doubt *)
  ENTRY : BOOL;             (* the approach that the train comes from is occupied *)
  ISLAND : BOOL;            (* the island is occupied *)
  EXIT_SIDE : BOOL;         (* the approach that the train leaves by is occupied *)
  EXPIRY : TIME := T#15m;   (* the stick drops this long after the island clears, in case EXIT_SIDE has failed *)
END_VAR
VAR_OUTPUT
  Q : BOOL;  (* the train on the exit side is moving away *)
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

(* Works out how long a train should need to leave an island's far approach, from how fast it came. Use it as the
   EXPIRY of a DIRECTIONAL_STICK. Take ENTRY, ISLAND and EXIT_SIDE from TRACK_CIRCUIT blocks.

   It times the front of the train twice: over the near approach, and over the island. The higher speed counts. So a
   stop on the approach, or one circuit that drops early or late, cannot make a fast train seem slow. The result is
   the running time over the far approach at that speed, plus a quarter, plus 30 s.

   On a failure the result is too short, and the crossing warns again behind the train. *)
FUNCTION_BLOCK LEAVING_TIME
VAR_INPUT
  ENTRY : BOOL;             (* the approach that the train comes from is occupied *)
  ISLAND : BOOL;            (* the island is occupied *)
  EXIT_SIDE : BOOL;         (* the approach that the train leaves by is occupied *)
  ENTRY_LENGTH : INT;       (* the lengths of those three circuits, in feet or in metres *)
  ISLAND_LENGTH : INT;      (* 0 if the island is not to be timed *)
  EXIT_LENGTH : INT;        (* 0 if nothing is to be timed: the result is then LONGEST *)
  LONGEST : TIME := T#15m;  (* the result is never more than this *)
END_VAR
VAR_OUTPUT
  ALLOWED : TIME;  (* the time allowed from when the train's tail leaves the island *)
END_VAR
VAR CONSTANT
  SPARE : TIME := T#30s;
END_VAR
VAR
  onto_entry, onto_island, onto_exit : R_TRIG;
  timed_from : TIME;
  length : INT;    (* the circuit that the front of the train has just run through *)
  running : TIME;  (* the time over the far approach at that speed *)
END_VAR
  onto_entry(CLK := ENTRY);
  onto_island(CLK := ISLAND);
  onto_exit(CLK := EXIT_SIDE);

  length := 0;
  IF onto_island.Q OR EXIT_LENGTH <= 0 THEN
    ALLOWED := LONGEST;
    length := ENTRY_LENGTH;
  ELSIF onto_exit.Q AND ISLAND THEN
    length := ISLAND_LENGTH;
  END_IF;

  IF length > 0 AND EXIT_LENGTH > 0 THEN
    running := MIN(TIME() - timed_from, LONGEST) * EXIT_LENGTH / length;
    ALLOWED := MIN(ALLOWED, running + running / 4 + SPARE);
  END_IF;
  IF onto_island.Q OR (onto_entry.Q AND NOT ISLAND) THEN
    timed_from := TIME();
  END_IF;
END_FUNCTION_BLOCK

(* The result of SPEED_TIMING. *)
TYPE SPEED_CLASS : (SPEED_UNKNOWN, SPEED_SLOW, SPEED_FAST); END_TYPE

(* Measures a train's average speed over a timing section. The time runs from when the train enters the section until
   it enters the next circuit (BEYOND_TR). The result is kept until that circuit clears.

   If the block did not see the train enter, or the train lost its shunt in the section, the speed is unknown. An
   unknown speed counts as fast.

   If the next circuit shunts late, the train seems slower than it is, and this block cannot detect that. Set
   LATE_SHUNT to allow for it, or check the speed a second way, as LINE_CROSSING does. *)
FUNCTION_BLOCK SPEED_TIMING
VAR_INPUT
  OK : BOOL;           (* FALSE discards the measurement *)
  SECTION_TR : BOOL;   (* TRUE when every circuit of the section is clear *)
  BEYOND_TR : BOOL;    (* the track relay of the next circuit after the section *)
  LENGTH : REAL;       (* the length of the section, in feet *)
  THRESHOLD : REAL;    (* in mph; a train with a higher average speed is fast *)
  LATE_SHUNT : TIME;   (* subtracted from the measured time before the comparison with THRESHOLD *)
END_VAR
VAR_OUTPUT
  RESULT : SPEED_CLASS;  (* SPEED_UNKNOWN, SPEED_SLOW or SPEED_FAST *)
  FAST : BOOL := TRUE;   (* TRUE unless the train was timed as slow *)
  SPEED : REAL;          (* the average speed in mph, or 0 while it is unknown *)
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

(* Returns the average speed in mph for a distance and a time. A time of zero or less gives a very high speed, and
   does not cause a logic fault. *)
FUNCTION AVERAGE_MPH : REAL
VAR_INPUT
  FEET : REAL;   (* the distance, in feet *)
  TAKEN : TIME;  (* the time taken to cover it *)
END_VAR
  AVERAGE_MPH := FEET / 5280.0 * 3600000.0 / TIME_TO_REAL(MAX(TAKEN, T#1ms));
END_FUNCTION
