(* The track plan and the design figures. Positions are in feet east of the depot, as in layout.yaml. *)
VAR_GLOBAL CONSTANT
  GOING_EAST : INT := 1;

  (* Rule 1: 5 s of flashers and 12 s for the gates to fall leave 16 s or a little more at 70 mph. *)
  LIGHTS_BEFORE_GATES : TIME := T#5s;
  WITH_TRAFFIC : APPROACH_DESIGN := (mph := 70.0, warning := T#33s, selective := FALSE);
  AGAINST_TRAFFIC : APPROACH_DESIGN := (mph := 20.0, warning := T#30s, selective := FALSE);
  (* Rule 11: Fifth avenue is 300 ft across. *)
  WIDE_WITH_TRAFFIC : APPROACH_DESIGN := (mph := 70.0, warning := T#45s, selective := FALSE);
  WIDE_AGAINST_TRAFFIC : APPROACH_DESIGN := (mph := 20.0, warning := T#42s, selective := FALSE);

  RETARD_LIMIT : TIME := T#10s;      (* rule 8 *)
  HOME_TIME_RELEASE : TIME := T#2m;  (* rule 9 *)
  (* A home signal waits this long for the warnings. The gates are down by then, and the first road is 3.8 s further. *)
  WARNING_BEFORE_PROCEED : TIME := T#20s;
  (* Rule 11: at 10 mph a Wabash train runs its 1,320 ft approach to Taft in this time. A later one has stopped. *)
  WABASH_RUNNING_TIME : TIME := T#90s;
  CUT_OUT_ALARM_TIME : TIME := T#15m;  (* C11 *)

  (* The two tracks' joints are abreast. After the first, each is the east end of the circuit numbered beside it. *)
  CIRCUITS : INT := 57;
  JOINTS : LINE_JOINTS := [
    -11600,
    -10850,  (*  1 *)
    -10050,  (*  2 *)
    -7500,   (*  3 *)
    -6602,   (*  4 *)
    -6492,   (*  5 clarke island *)
    -5600,   (*  6 *)
    -4050,   (*  7 *)
    -3040,   (*  8 *)
    -1855,   (*  9 *)
     -700,   (* 10 *)
      215,   (* 11 *)
      570,   (* 12 *)
      930,   (* 13 fifth island *)
     1595,   (* 14 *)
     1705,   (* 15 taft island *)
     2285,   (* 16 *)
     2975,   (* 17 *)
     3300,   (* 18 *)
     3665,   (* 19 *)
     3775,   (* 20 ninth island *)
     4355,   (* 21 *)
     4465,   (* 22 garfield island *)
     5045,   (* 23 *)
     5155,   (* 24 tenth island *)
     5735,   (* 25 *)
     5845,   (* 26 grant island *)
     6425,   (* 27 *)
     6535,   (* 28 eleventh island *)
     6900,   (* 29 *)
     7170,   (* 30 *)
     7805,   (* 31 *)
     7915,   (* 32 thirteenth island *)
     8495,   (* 33 *)
     8605,   (* 34 fifteenth island *)
     9185,   (* 35 *)
     9295,   (* 36 seventeenth island *)
     9875,   (* 37 *)
     9985,   (* 38 jackson st island *)
    10565,   (* 39 *)
    10675,   (* 40 nineteenth island *)
    11255,   (* 41 *)
    11365,   (* 42 adams island *)
    11945,   (* 43 *)
    12055,   (* 44 washington island *)
    12635,   (* 45 *)
    12745,   (* 46 broadway island *)
    13325,   (* 47 *)
    13435,   (* 48 twentyfirst island *)
    14070,   (* 49 *)
    14705,   (* 50 *)
    14815,   (* 51 virginia island *)
    15505,   (* 52 *)
    16195,   (* 53 *)
    16885,   (* 54 *)
    18265,   (* 55 *)
    19000,   (* 56 *)
    19700    (* 57 *)
  ];

  TC_EB_HOME : INT := 18;           (* the eastward home signal stands at its east end, 395 ft west of Ninth *)
  TC_EB_HOME_FURTHEST : INT := 12;  (* where Ninth starts *)
  TC_WB_HOME : INT := 30;           (* the westward one stands at its west end, 395 ft east of Eleventh *)
  TC_WB_HOME_FURTHEST : INT := 38;  (* where Eleventh starts *)
  TC_CROSSOVER : INT := 49;         (* holds the crossover east of Twenty-first *)

  CLARKE_PLACE : CROSSING_PLACE := (island := 5, west_edge := -6572, east_edge := -6522);
  FIFTH_PLACE : CROSSING_PLACE := (island := 13, west_edge := 600, east_edge := 900);
  TAFT_PLACE : CROSSING_PLACE := (island := 15, west_edge := 1625, east_edge := 1675);
  NINTH_PLACE : CROSSING_PLACE := (island := 20, west_edge := 3695, east_edge := 3745);
  GARFIELD_PLACE : CROSSING_PLACE := (island := 22, west_edge := 4385, east_edge := 4435);
  TENTH_PLACE : CROSSING_PLACE := (island := 24, west_edge := 5075, east_edge := 5125);
  GRANT_PLACE : CROSSING_PLACE := (island := 26, west_edge := 5765, east_edge := 5815);
  ELEVENTH_PLACE : CROSSING_PLACE := (island := 28, west_edge := 6455, east_edge := 6505);
  THIRTEENTH_PLACE : CROSSING_PLACE := (island := 32, west_edge := 7835, east_edge := 7885);
  FIFTEENTH_PLACE : CROSSING_PLACE := (island := 34, west_edge := 8525, east_edge := 8575);
  SEVENTEENTH_PLACE : CROSSING_PLACE := (island := 36, west_edge := 9215, east_edge := 9265);
  JACKSON_ST_PLACE : CROSSING_PLACE := (island := 38, west_edge := 9905, east_edge := 9955);
  NINETEENTH_PLACE : CROSSING_PLACE := (island := 40, west_edge := 10595, east_edge := 10645);
  ADAMS_PLACE : CROSSING_PLACE := (island := 42, west_edge := 11285, east_edge := 11335);
  WASHINGTON_PLACE : CROSSING_PLACE := (island := 44, west_edge := 11975, east_edge := 12025);
  BROADWAY_PLACE : CROSSING_PLACE := (island := 46, west_edge := 12665, east_edge := 12715);
  TWENTYFIRST_PLACE : CROSSING_PLACE := (island := 48, west_edge := 13355, east_edge := 13405);
  VIRGINIA_PLACE : CROSSING_PLACE := (island := 51, west_edge := 14735, east_edge := 14785);
END_VAR
