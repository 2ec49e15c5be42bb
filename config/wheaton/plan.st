(* The track plan and the design figures. Positions are in feet east of West street's east edge, as in layout.yaml. *)
VAR_GLOBAL CONSTANT
  GOING_WEST : INT := -1;
  GOING_EAST : INT := 1;

  (* Rules 1 and 3. A train starts a street at the last joint that gives it 32 s, which leaves 27 s after a shunt
     that is 5 s late. The joints are close enough that a train at 20 mph or more gets at most 50 s. *)
  SPEED_SELECTION : BOOL := TRUE;
  SELECTIVE : APPROACH_DESIGN := (mph := 65.0, warning := T#32s, selective := SPEED_SELECTION);
  (* Rule 8. For a westward train in CB, Hale street is graduated for 30 s, which is what CC gives at 17 mph. *)
  HALE_GRADUATED : APPROACH_DESIGN := (mph := 65.0, warning := T#30s, selective := SPEED_SELECTION);
  (* Westward, West street has timing sections of its own, for 30 s. This catches a train that they misjudge. *)
  WEST_BACKSTOP : APPROACH_DESIGN := (mph := 65.0, warning := T#27s500ms, selective := SPEED_SELECTION);
  INTERURBAN : APPROACH_DESIGN := (mph := 30.0, warning := T#32s, selective := FALSE);
  (* Rule 1 and C5. The start points of West and Hale leave less than 27 s after a shunt that is 5 s late. *)
  LATE_SHUNT : TIME := T#5s100ms;
  STEADY_WARNING : TIME := T#27s100ms;
  STEADY_TOLERANCE : REAL := 1.02;  (* a train is steady if its last two timings agree within this factor *)

  (* C1. The least warning for a train that restarts, or that runs through a circuit which does not detect it. *)
  LEAST_WARNING : TIME := T#21s;

  (* Rule 2. *)
  LIGHTS_BEFORE_GATES : TIME := T#5s;

  (* The streets, west to east. *)
  WEST : INT := 1;
  WHEATON : INT := 2;
  HALE : INT := 3;
  MAIN_ST : INT := 4;
  CROSS : INT := 5;
  WASHINGTON : INT := 6;
  CHASE : INT := 7;
  PRESIDENT : INT := 8;
  COLLEGE : INT := 9;

  (* The main tracks' joints are abreast. After the first, each is the east end of the circuit named beside it. *)
  MAIN_CIRCUITS : INT := 41;
  MAIN_JOINTS : LINE_JOINTS := [
    -4150,
    -3650,  (*  1 w9 *)
    -3150,  (*  2 w8 *)
    -2650,  (*  3 w7 *)
    -2150,  (*  4 w6 *)
    -1700,  (*  5 w5 *)
    -1250,  (*  6 w4 *)
     -850,  (*  7 w3 *)
     -450,  (*  8 w2 *)
      -75,  (*  9 w1 *)
       30,  (* 10 west island *)
      350,  (* 11 231dd *)
      455,  (* 12 wheaton island *)
      792,  (* 13 231dc *)
      880,  (* 14 231db: Hale island *)
     1232,  (* 15 231da: platform *)
     1400,  (* 16 231d: Main island *)
     1600,  (* 17 231cc *)
     1760,  (* 18 231cb: Cross island *)
     2299,  (* 19 231ca *)
     2600,  (* 20 231c *)
     2876,  (* 21 231bb *)
     3476,  (* 22 231ba *)
     3580,  (* 23 washington island *)
     3915,  (* 24 e1 *)
     4250,  (* 25 e2 *)
     4354,  (* 26 chase island *)
     4750,  (* 27 e3 *)
     5150,  (* 28 e4 *)
     5254,  (* 29 president island *)
     5650,  (* 30 e5 *)
     6050,  (* 31 e6 *)
     6154,  (* 32 college island *)
     6550,  (* 33 e7 *)
     6950,  (* 34 e8 *)
     7350,  (* 35 e9 *)
     7800,  (* 36 e10 *)
     8250,  (* 37 e11 *)
     8750,  (* 38 e12 *)
     9250,  (* 39 e13 *)
     9750,  (* 40 e14 *)
    10250   (* 41 e15 *)
  ];

  (* The circuits that the logic names. *)
  TC_WEST : INT := 10;
  TC_WHEATON : INT := 12;
  TC_DC : INT := 13;
  TC_DB : INT := 14;
  TC_DA : INT := 15;
  TC_D : INT := 16;
  TC_CC : INT := 17;
  TC_CB : INT := 18;
  TC_CA : INT := 19;
  TC_C : INT := 20;
  TC_BB : INT := 21;
  TC_BA : INT := 22;
  TC_WASHINGTON : INT := 23;
  TC_CHASE : INT := 26;
  TC_PRESIDENT : INT := 29;
  TC_COLLEGE : INT := 32;

  WEST_PLACE : CROSSING_PLACE := (island := TC_WEST, west_edge := -44, east_edge := 0);
  WHEATON_PLACE : CROSSING_PLACE := (island := TC_WHEATON, west_edge := 380, east_edge := 424);
  HALE_PLACE : CROSSING_PLACE := (island := TC_DB, west_edge := 806, east_edge := 850);
  MAIN_ST_PLACE : CROSSING_PLACE := (island := TC_D, west_edge := 1294, east_edge := 1338);
  CROSS_PLACE : CROSSING_PLACE := (island := TC_CB, west_edge := 1658, east_edge := 1702);
  WASHINGTON_PLACE : CROSSING_PLACE := (island := TC_WASHINGTON, west_edge := 3506, east_edge := 3550);
  CHASE_PLACE : CROSSING_PLACE := (island := TC_CHASE, west_edge := 4280, east_edge := 4324);
  PRESIDENT_PLACE : CROSSING_PLACE := (island := TC_PRESIDENT, west_edge := 5180, east_edge := 5224);
  COLLEGE_PLACE : CROSSING_PLACE := (island := TC_COLLEGE, west_edge := 6080, east_edge := 6124);

  (* The interurban, likewise. *)
  CAE_CIRCUITS : INT := 21;
  CAE_JOINTS : LINE_JOINTS := [
    -2500,
    -2000,  (*  1 w5 *)
    -1470,  (*  2 w4 *)
    -1040,  (*  3 w3 *)
     -620,  (*  4 w2 *)
     -120,  (*  5 w1 *)
       30,  (*  6 west island *)
      230,  (*  7 e1 *)
      350,  (*  8 e2 *)
      455,  (*  9 wheaton island *)
      776,  (* 10 e3 *)
      880,  (* 11 hale island *)
     1264,  (* 12 e4 *)
     1430,  (* 13 main st island *)
     1628,  (* 14 e5 *)
     1732,  (* 15 cross island *)
     1850,  (* 16 e6 *)
     2280,  (* 17 e7 *)
     2770,  (* 18 e8 *)
     3130,  (* 19 e9 *)
     3630,  (* 20 e10 *)
     4130   (* 21 e11 *)
  ];
  CAE_PLACES : ARRAY[WEST..CROSS] OF CROSSING_PLACE := [
    (island := 6, west_edge := -44, east_edge := 0),
    (island := 9, west_edge := 380, east_edge := 424),
    (island := 11, west_edge := 806, east_edge := 850),
    (island := 13, west_edge := 1294, east_edge := 1338),
    (island := 15, west_edge := 1658, east_edge := 1702)
  ];
END_VAR
