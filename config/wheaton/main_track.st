(* One of the three main tracks, for all nine streets and both directions. *)
FUNCTION_BLOCK MAIN_TRACK
VAR_INPUT
  OK : BOOL;
  TR : LINE_RELAYS;                                (* the track relays, by circuit number *)
  TC : NAMED_CIRCUITS;                             (* TC.BA is the number of circuit BA *)
  PLACE : ARRAY[WEST..COLLEGE] OF CROSSING_PLACE;  (* each street's island and edges *)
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
  tracker : TRAIN_TRACKER;
  section_1, section_2, section_3, section_4, section_c : SPEED_TIMING;
  west_start, hale_start : BOOL;
  hale_westward : APPROACH_DESIGN;
  westward_stop, eastward_stop : STATION_STOP;
  at_west, at_wheaton, at_hale, at_main_st, at_cross : GUARDED_CROSSING := (FLOOR := LEAST_WARNING);
  at_washington, at_chase, at_president, at_college : GUARDED_CROSSING := (FLOOR := LEAST_WARNING);
END_VAR
  tracker(LINE := line, OK := OK, TR := TR);

  (* West street, westward: four timing sections, each with its start point. DC is the positive start. *)
  section_1(OK := OK, SECTION_TR := TR[TC.BA], BEYOND_TR := TR[TC.BB],
            LENGTH := SECTION_FEET(line, TC.BA, TC.BA), THRESHOLD := 53.0);
  section_2(OK := OK, SECTION_TR := TR[TC.BB] AND TR[TC.C], BEYOND_TR := TR[TC.CA],
            LENGTH := SECTION_FEET(line, TC.BB, TC.C), THRESHOLD := 40.0);
  section_3(OK := OK, SECTION_TR := TR[TC.CA], BEYOND_TR := TR[TC.CB],
            LENGTH := SECTION_FEET(line, TC.CA, TC.CA), THRESHOLD := 28.0);
  section_4(OK := OK, SECTION_TR := TR[TC.CC] AND TR[TC.D], BEYOND_TR := TR[TC.DA],
            LENGTH := SECTION_FEET(line, TC.CC, TC.D), THRESHOLD := 18.0);
  west_start := (ENTERS_WESTWARD(line, TC.BB) AND section_1.FAST)
             OR (ENTERS_WESTWARD(line, TC.CA) AND section_2.FAST)
             OR (ENTERS_WESTWARD(line, TC.CB) AND section_3.FAST)
             OR (ENTERS_WESTWARD(line, TC.DA) AND section_4.FAST)
             OR SHUNTS_LATE(line, TC.C, PLACE[WEST].east_edge)
             OR SHUNTS_LATE(line, TC.D, PLACE[WEST].east_edge)
             OR SHUNTS_LATE(line, TC.DB, PLACE[WEST].east_edge);

  (* Rule 8: Hale street starts by CB unless the train was timed through C at 17 mph or less, and always by CC. *)
  section_c(OK := OK, SECTION_TR := TR[TC.C], BEYOND_TR := TR[TC.CA],
            LENGTH := SECTION_FEET(line, TC.C, TC.C), THRESHOLD := 17.0);
  hale_start := (ENTERS_WESTWARD(line, TC.CB) AND section_c.FAST)
             OR SHUNTS_LATE(line, TC.CB, PLACE[HALE].east_edge);
  IF line[TC.CB].occupied THEN
    hale_westward := HALE_GRADUATED;
  ELSE
    hale_westward := SELECTIVE;
  END_IF;

  westward_stop(LINE := line, PLATFORM := TC.DA, HEADING := GOING_WEST,
                RAISE := PLATFORM_RAISE, LOWER := PLATFORM_LOWER);
  eastward_stop(LINE := line, PLATFORM := TC.DA, HEADING := GOING_EAST,
                RAISE := PLATFORM_RAISE, LOWER := PLATFORM_LOWER);

  (* Rule 6: a train that leaves the platform starts West street at DC, and not at DB. *)
  at_west(LINE := line, PLACE := PLACE[WEST], ISLAND_TR := TR[PLACE[WEST].island],
          EASTWARD := SELECTIVE, WESTWARD := WEST_BACKSTOP, START := west_start,
          CUT_OUT := westward_stop.FAR_CUT_OUT, TRUST_TIMING := westward_stop.ON_ISLAND,
          CREW_RAISE := CREW_RAISE[WEST], CREW_LOWER := CREW_LOWER[WEST],
          CLEAR => CLEAR[WEST], REFUSAL => REFUSAL[WEST], ALARM => ALARM[WEST]);

  at_wheaton(LINE := line, PLACE := PLACE[WHEATON], ISLAND_TR := TR[PLACE[WHEATON].island],
             EASTWARD := SELECTIVE, WESTWARD := SELECTIVE,
             RAISE := westward_stop.NEAR_RAISE, CUT_OUT := westward_stop.NEAR_CUT_OUT,
             RESTORE := westward_stop.NEAR_RESTORE,
             CREW_RAISE := CREW_RAISE[WHEATON], CREW_LOWER := CREW_LOWER[WHEATON],
             CLEAR => CLEAR[WHEATON], REFUSAL => REFUSAL[WHEATON], ALARM => ALARM[WHEATON]);

  at_hale(LINE := line, PLACE := PLACE[HALE], ISLAND_TR := TR[PLACE[HALE].island],
          EASTWARD := SELECTIVE, WESTWARD := hale_westward, START := hale_start,
          RAISE := westward_stop.NEAR_RAISE, CUT_OUT := westward_stop.NEAR_CUT_OUT,
          RESTORE := westward_stop.NEAR_RESTORE,
          CREW_RAISE := CREW_RAISE[HALE], CREW_LOWER := CREW_LOWER[HALE],
          CLEAR => CLEAR[HALE], REFUSAL => REFUSAL[HALE], ALARM => ALARM[HALE]);

  at_main_st(LINE := line, PLACE := PLACE[MAIN_ST], ISLAND_TR := TR[PLACE[MAIN_ST].island],
             EASTWARD := SELECTIVE, WESTWARD := SELECTIVE,
             RAISE := eastward_stop.NEAR_RAISE, CUT_OUT := eastward_stop.NEAR_CUT_OUT,
             RESTORE := eastward_stop.NEAR_RESTORE,
             CREW_RAISE := CREW_RAISE[MAIN_ST], CREW_LOWER := CREW_LOWER[MAIN_ST],
             CLEAR => CLEAR[MAIN_ST], REFUSAL => REFUSAL[MAIN_ST], ALARM => ALARM[MAIN_ST]);

  at_cross(LINE := line, PLACE := PLACE[CROSS], ISLAND_TR := TR[PLACE[CROSS].island],
           EASTWARD := SELECTIVE, WESTWARD := SELECTIVE,
           RAISE := eastward_stop.NEAR_RAISE, CUT_OUT := eastward_stop.NEAR_CUT_OUT,
           RESTORE := eastward_stop.NEAR_RESTORE,
           CREW_RAISE := CREW_RAISE[CROSS], CREW_LOWER := CREW_LOWER[CROSS],
           CLEAR => CLEAR[CROSS], REFUSAL => REFUSAL[CROSS], ALARM => ALARM[CROSS]);

  at_washington(LINE := line, PLACE := PLACE[WASHINGTON], ISLAND_TR := TR[PLACE[WASHINGTON].island],
                EASTWARD := SELECTIVE, WESTWARD := SELECTIVE, CUT_OUT := eastward_stop.FAR_CUT_OUT,
                CREW_RAISE := CREW_RAISE[WASHINGTON], CREW_LOWER := CREW_LOWER[WASHINGTON],
                CLEAR => CLEAR[WASHINGTON], REFUSAL => REFUSAL[WASHINGTON], ALARM => ALARM[WASHINGTON]);

  at_chase(LINE := line, PLACE := PLACE[CHASE], ISLAND_TR := TR[PLACE[CHASE].island],
           EASTWARD := SELECTIVE, WESTWARD := SELECTIVE,
           CREW_RAISE := CREW_RAISE[CHASE], CREW_LOWER := CREW_LOWER[CHASE],
           CLEAR => CLEAR[CHASE], REFUSAL => REFUSAL[CHASE], ALARM => ALARM[CHASE]);

  at_president(LINE := line, PLACE := PLACE[PRESIDENT], ISLAND_TR := TR[PLACE[PRESIDENT].island],
               EASTWARD := SELECTIVE, WESTWARD := SELECTIVE,
               CREW_RAISE := CREW_RAISE[PRESIDENT], CREW_LOWER := CREW_LOWER[PRESIDENT],
               CLEAR => CLEAR[PRESIDENT], REFUSAL => REFUSAL[PRESIDENT], ALARM => ALARM[PRESIDENT]);

  at_college(LINE := line, PLACE := PLACE[COLLEGE], ISLAND_TR := TR[PLACE[COLLEGE].island],
             EASTWARD := SELECTIVE, WESTWARD := SELECTIVE,
             CREW_RAISE := CREW_RAISE[COLLEGE], CREW_LOWER := CREW_LOWER[COLLEGE],
             CLEAR => CLEAR[COLLEGE], REFUSAL => REFUSAL[COLLEGE], ALARM => ALARM[COLLEGE]);

  AT_PLATFORM := westward_stop.AT_PLATFORM OR eastward_stop.AT_PLATFORM;
  PLATFORM_REFUSED := (westward_stop.NEAR_RAISE AND NOT (at_hale.ACCEPTED AND at_wheaton.ACCEPTED))
                   OR (eastward_stop.NEAR_RAISE AND NOT (at_main_st.ACCEPTED AND at_cross.ACCEPTED));
END_FUNCTION_BLOCK

(* The length of the circuits from FIRST, in the east, to LAST. *)
FUNCTION SECTION_FEET : REAL
VAR_IN_OUT
  LINE : TRACK_LINE;
END_VAR
VAR_INPUT
  FIRST, LAST : INT;
END_VAR
  SECTION_FEET := DINT_TO_REAL(LINE[FIRST].east_end - LINE[LAST].west_end);
END_FUNCTION

(* TRUE in the scan in which a westward train's leading wheels enter circuit N. *)
FUNCTION ENTERS_WESTWARD : BOOL
VAR_IN_OUT
  LINE : TRACK_LINE;
END_VAR
VAR_INPUT
  N : INT;
END_VAR
  ENTERS_WESTWARD := LINE[N].entered AND LINE[N].heading = GOING_WEST;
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
