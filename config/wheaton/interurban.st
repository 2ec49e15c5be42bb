(* One of the two interurban tracks, which share the first five streets. Its approaches are plain. *)
FUNCTION_BLOCK INTERURBAN_TRACK
VAR_INPUT
  OK : BOOL;
  TR : LINE_RELAYS;
  PLACE : ARRAY[WEST..CROSS] OF CROSSING_PLACE;
  CREW_RAISE, CREW_LOWER : ARRAY[WEST..CROSS] OF BOOL;
END_VAR
VAR_OUTPUT
  CLEAR : ARRAY[WEST..CROSS] OF BOOL;             (* this track calls for no warning at that street *)
  REFUSAL : ARRAY[WEST..CROSS] OF RAISE_REFUSAL;  (* why a raise button there has just been refused *)
  ALARM : ARRAY[WEST..CROSS] OF BOOL;             (* a train has been cut out there for 15 min *)
END_VAR
VAR
  line : TRACK_LINE;
  tracker : TRAIN_TRACKER;
  at_street : ARRAY[WEST..CROSS] OF GUARDED_CROSSING;
  street : INT;
END_VAR
  tracker(LINE := line, OK := OK, TR := TR);
  FOR street := WEST TO CROSS DO
    at_street[street](LINE := line, PLACE := PLACE[street], ISLAND_TR := TR[PLACE[street].island],
                      EASTWARD := INTERURBAN, WESTWARD := INTERURBAN, FLOOR := LEAST_WARNING,
                      CREW_RAISE := CREW_RAISE[street], CREW_LOWER := CREW_LOWER[street],
                      CLEAR => CLEAR[street], REFUSAL => REFUSAL[street], ALARM => ALARM[street]);
  END_FOR;
END_FUNCTION_BLOCK
