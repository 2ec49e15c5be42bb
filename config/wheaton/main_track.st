(* One of the three main tracks, for all nine streets and both directions. *)
FUNCTION_BLOCK MAIN_TRACK
VAR_INPUT
  OK : BOOL;
  TR : LINE_RELAYS;
  CREW_RAISE, CREW_LOWER : ARRAY[WEST..COLLEGE] OF BOOL;
  PLATFORM_RAISE : BOOL;  (* TRUE for one scan *)
  PLATFORM_LOWER : BOOL;
END_VAR
VAR_OUTPUT
  CLEAR : ARRAY[WEST..COLLEGE] OF BOOL;             (* this track calls for no warning at that street *)
  REFUSAL : ARRAY[WEST..COLLEGE] OF RAISE_REFUSAL;  (* why a raise button there has just been refused *)
  ALARM : ARRAY[WEST..COLLEGE] OF BOOL;             (* a train has been cut out there for 15 min *)
  AT_PLATFORM : BOOL;                               (* the front of a train is in DA *)
  PLATFORM_REFUSED : BOOL;                          (* PLATFORM_RAISE is refused for that train *)
END_VAR
VAR
  line : TRACK_LINE;
  tracker : TRAIN_TRACKER := (COUNT := MAIN_CIRCUITS, JOINT := MAIN_JOINTS);
  section_1, section_2, section_3, section_4, section_c : SPEED_TIMING;
  west_start, hale_start : BOOL;
  hale_westward : APPROACH_DESIGN;
  westward_stop, eastward_stop : STATION_STOP;
  at_west, at_wheaton, at_hale, at_main_st, at_cross : GUARDED_CROSSING := (FLOOR := LEAST_WARNING);
  at_washington, at_chase, at_president, at_college : GUARDED_CROSSING := (FLOOR := LEAST_WARNING);
END_VAR
  tracker(LINE := line, OK := OK, TR := TR);

  (* West street, westward: four timing sections, each with its start point. DC is the positive start. *)
  section_1(OK := OK, SECTION_TR := TR[TC_BA],              BEYOND_TR := TR[TC_BB], LENGTH := 600.0, THRESHOLD := 53.0);
  section_2(OK := OK, SECTION_TR := TR[TC_BB] AND TR[TC_C], BEYOND_TR := TR[TC_CA], LENGTH := 577.0, THRESHOLD := 40.0);
  section_3(OK := OK, SECTION_TR := TR[TC_CA],              BEYOND_TR := TR[TC_CB], LENGTH := 539.0, THRESHOLD := 28.0);
  section_4(OK := OK, SECTION_TR := TR[TC_CC] AND TR[TC_D], BEYOND_TR := TR[TC_DA], LENGTH := 368.0, THRESHOLD := 18.0);
  west_start := (ENTERS_WESTWARD(line[TC_BB]) AND section_1.FAST)
             OR (ENTERS_WESTWARD(line[TC_CA]) AND section_2.FAST)
             OR (ENTERS_WESTWARD(line[TC_CB]) AND section_3.FAST)
             OR (ENTERS_WESTWARD(line[TC_DA]) AND section_4.FAST)
             OR SHUNTS_LATE(line, TC_C, WEST_PLACE.east_edge)
             OR SHUNTS_LATE(line, TC_D, WEST_PLACE.east_edge)
             OR SHUNTS_LATE(line, TC_DB, WEST_PLACE.east_edge);

  (* Rule 8: Hale street starts by CB unless the train was timed through C at 17 mph or less, and always by CC. *)
  section_c(OK := OK, SECTION_TR := TR[TC_C], BEYOND_TR := TR[TC_CA], LENGTH := 301.0, THRESHOLD := 17.0);
  hale_start := (ENTERS_WESTWARD(line[TC_CB]) AND section_c.FAST) OR SHUNTS_LATE(line, TC_CB, HALE_PLACE.east_edge);
  IF line[TC_CB].occupied THEN
    hale_westward := HALE_GRADUATED;
  ELSE
    hale_westward := SELECTIVE;
  END_IF;

  westward_stop(LINE := line, HEADING := GOING_WEST, RAISE := PLATFORM_RAISE, LOWER := PLATFORM_LOWER);
  eastward_stop(LINE := line, HEADING := GOING_EAST, RAISE := PLATFORM_RAISE, LOWER := PLATFORM_LOWER);

  (* Rule 6: a train that leaves the platform starts West street at DC, and not at DB. *)
  at_west(LINE := line, PLACE := WEST_PLACE, ISLAND_TR := TR[TC_WEST],
          EASTWARD := SELECTIVE, WESTWARD := WEST_BACKSTOP, START := west_start,
          CUT_OUT := westward_stop.FAR_CUT_OUT, TRUST_TIMING := westward_stop.ON_ISLAND,
          CREW_RAISE := CREW_RAISE[WEST], CREW_LOWER := CREW_LOWER[WEST],
          CLEAR => CLEAR[WEST], REFUSAL => REFUSAL[WEST], ALARM => ALARM[WEST]);

  at_wheaton(LINE := line, PLACE := WHEATON_PLACE, ISLAND_TR := TR[TC_WHEATON],
             EASTWARD := SELECTIVE, WESTWARD := SELECTIVE,
             RAISE := westward_stop.NEAR_RAISE, CUT_OUT := westward_stop.NEAR_CUT_OUT,
             RESTORE := westward_stop.NEAR_RESTORE,
             CREW_RAISE := CREW_RAISE[WHEATON], CREW_LOWER := CREW_LOWER[WHEATON],
             CLEAR => CLEAR[WHEATON], REFUSAL => REFUSAL[WHEATON], ALARM => ALARM[WHEATON]);

  at_hale(LINE := line, PLACE := HALE_PLACE, ISLAND_TR := TR[TC_DB],
          EASTWARD := SELECTIVE, WESTWARD := hale_westward, START := hale_start,
          RAISE := westward_stop.NEAR_RAISE, CUT_OUT := westward_stop.NEAR_CUT_OUT,
          RESTORE := westward_stop.NEAR_RESTORE,
          CREW_RAISE := CREW_RAISE[HALE], CREW_LOWER := CREW_LOWER[HALE],
          CLEAR => CLEAR[HALE], REFUSAL => REFUSAL[HALE], ALARM => ALARM[HALE]);

  at_main_st(LINE := line, PLACE := MAIN_ST_PLACE, ISLAND_TR := TR[TC_D],
             EASTWARD := SELECTIVE, WESTWARD := SELECTIVE,
             RAISE := eastward_stop.NEAR_RAISE, CUT_OUT := eastward_stop.NEAR_CUT_OUT,
             RESTORE := eastward_stop.NEAR_RESTORE,
             CREW_RAISE := CREW_RAISE[MAIN_ST], CREW_LOWER := CREW_LOWER[MAIN_ST],
             CLEAR => CLEAR[MAIN_ST], REFUSAL => REFUSAL[MAIN_ST], ALARM => ALARM[MAIN_ST]);

  at_cross(LINE := line, PLACE := CROSS_PLACE, ISLAND_TR := TR[TC_CB],
           EASTWARD := SELECTIVE, WESTWARD := SELECTIVE,
           RAISE := eastward_stop.NEAR_RAISE, CUT_OUT := eastward_stop.NEAR_CUT_OUT,
           RESTORE := eastward_stop.NEAR_RESTORE,
           CREW_RAISE := CREW_RAISE[CROSS], CREW_LOWER := CREW_LOWER[CROSS],
           CLEAR => CLEAR[CROSS], REFUSAL => REFUSAL[CROSS], ALARM => ALARM[CROSS]);

  at_washington(LINE := line, PLACE := WASHINGTON_PLACE, ISLAND_TR := TR[TC_WASHINGTON],
                EASTWARD := SELECTIVE, WESTWARD := SELECTIVE, CUT_OUT := eastward_stop.FAR_CUT_OUT,
                CREW_RAISE := CREW_RAISE[WASHINGTON], CREW_LOWER := CREW_LOWER[WASHINGTON],
                CLEAR => CLEAR[WASHINGTON], REFUSAL => REFUSAL[WASHINGTON], ALARM => ALARM[WASHINGTON]);

  at_chase(LINE := line, PLACE := CHASE_PLACE, ISLAND_TR := TR[TC_CHASE],
           EASTWARD := SELECTIVE, WESTWARD := SELECTIVE,
           CREW_RAISE := CREW_RAISE[CHASE], CREW_LOWER := CREW_LOWER[CHASE],
           CLEAR => CLEAR[CHASE], REFUSAL => REFUSAL[CHASE], ALARM => ALARM[CHASE]);

  at_president(LINE := line, PLACE := PRESIDENT_PLACE, ISLAND_TR := TR[TC_PRESIDENT],
               EASTWARD := SELECTIVE, WESTWARD := SELECTIVE,
               CREW_RAISE := CREW_RAISE[PRESIDENT], CREW_LOWER := CREW_LOWER[PRESIDENT],
               CLEAR => CLEAR[PRESIDENT], REFUSAL => REFUSAL[PRESIDENT], ALARM => ALARM[PRESIDENT]);

  at_college(LINE := line, PLACE := COLLEGE_PLACE, ISLAND_TR := TR[TC_COLLEGE],
             EASTWARD := SELECTIVE, WESTWARD := SELECTIVE,
             CREW_RAISE := CREW_RAISE[COLLEGE], CREW_LOWER := CREW_LOWER[COLLEGE],
             CLEAR => CLEAR[COLLEGE], REFUSAL => REFUSAL[COLLEGE], ALARM => ALARM[COLLEGE]);

  AT_PLATFORM := westward_stop.AT_PLATFORM OR eastward_stop.AT_PLATFORM;
  PLATFORM_REFUSED := (westward_stop.NEAR_RAISE AND NOT (at_hale.ACCEPTED AND at_wheaton.ACCEPTED))
                   OR (eastward_stop.NEAR_RAISE AND NOT (at_main_st.ACCEPTED AND at_cross.ACCEPTED));
END_FUNCTION_BLOCK

(* TRUE in the scan in which a westward train's leading wheels enter the circuit. *)
FUNCTION ENTERS_WESTWARD : BOOL
VAR_INPUT
  CIRCUIT : LINE_CIRCUIT;
END_VAR
  ENTERS_WESTWARD := CIRCUIT.entered AND CIRCUIT.heading = GOING_WEST;
END_FUNCTION

(* TRUE if a steady westward train should have reached the start point at the end of circuit N, and a late shunt there
   is about to leave it less than 27 s. A train that is slowing is left to the timing sections (rule 6). *)
FUNCTION SHUNTS_LATE : BOOL
VAR_IN_OUT
  LINE : TRACK_LINE;
END_VAR
VAR_INPUT
  N : INT;
  EDGE : DINT;  (* the east edge of the road *)
END_VAR
  IF LINE[N].occupied AND LINE[N].heading = GOING_WEST AND LINE[N].mph <= LINE[N].pace * STEADY_TOLERANCE
     AND NOT LINE[N + GOING_WEST].occupied THEN
    IF RUNNING_TIME(DINT_TO_REAL(LINE[N].west_end - EDGE), LINE[N].pace) < STEADY_WARNING + LATE_SHUNT THEN
      SHUNTS_LATE := TIME() - LINE[N].entered_at
                     >= RUNNING_TIME(DINT_TO_REAL(LINE[N].east_end - EDGE), LINE[N].pace) - STEADY_WARNING;
    END_IF;
  END_IF;
END_FUNCTION
