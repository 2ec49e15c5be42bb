(* The design figures, and the names that the logic gives to parts of the layout. Every position and speed limit comes
   from layout.yaml. `wayside check wheaton --layout` prints them. *)
TYPE
  (* The circuits of a main track that the logic names, by number. They are in the order of a westward train. *)
  NAMED_CIRCUITS : STRUCT
    BA, BB, C, CA, CB, CC, D, DA, DB : INT;
  END_STRUCT;
END_TYPE

VAR_GLOBAL CONSTANT
  GOING_WEST : INT := -1;
  GOING_EAST : INT := 1;

  (* Each approach is designed for the highest limit on its railway, whichever way the train runs. *)
  MAIN_MPH : REAL := MAX(LAYOUT.t1.top_mph, LAYOUT.t2.top_mph, LAYOUT.t3.top_mph);
  CAE_MPH : REAL := MAX(LAYOUT.cae1.top_mph, LAYOUT.cae2.top_mph);

  (* Rules 1 and 3. A train starts a street at the last joint that gives it 32 s, which leaves 27 s after a shunt
     that is 5 s late. The joints are close enough that a train at 20 mph or more gets at most 50 s. *)
  SPEED_SELECTION : BOOL := TRUE;
  SELECTIVE : APPROACH_DESIGN := (mph := MAIN_MPH, warning := T#32s, selective := SPEED_SELECTION);
  (* Rule 8. For a westward train in CB, Hale street is graduated for 30 s, which is what CC gives at 17 mph. *)
  HALE_GRADUATED : APPROACH_DESIGN := (mph := MAIN_MPH, warning := T#30s, selective := SPEED_SELECTION);
  (* Westward, West street has timing sections of its own, for 30 s. This catches a train that they misjudge. *)
  WEST_BACKSTOP : APPROACH_DESIGN := (mph := MAIN_MPH, warning := T#27s500ms, selective := SPEED_SELECTION);
  INTERURBAN : APPROACH_DESIGN := (mph := CAE_MPH, warning := T#32s, selective := FALSE);
  (* Rule 1 and C5. The start points of West and Hale leave less than 27 s after a shunt that is 5 s late. *)
  LATE_SHUNT : TIME := T#5s100ms;
  STEADY_WARNING : TIME := T#27s100ms;
  STEADY_TOLERANCE : REAL := 1.02;  (* a train is steady if its last two timings agree within this factor *)
  (* Rule 11. DC_FEET runs from West street to where a westward train enters DC. A train that is slower than
     LATE_FROM_MPH still gets 27 s if DC shunts late. That speed is rounded down to 0.1 mph. *)
  DC_FEET : DINT := MIN(LAYOUT.t1.plan.joints[LAYOUT.t1_231dc_tr.number] - LAYOUT.west.t1.east_edge,
                        LAYOUT.t2.plan.joints[LAYOUT.t2_231dc_tr.number] - LAYOUT.west.t2.east_edge,
                        LAYOUT.t3.plan.joints[LAYOUT.t3_231dc_tr.number] - LAYOUT.west.t3.east_edge);
  DC_MPH : REAL := DINT_TO_REAL(DC_FEET) / 5280.0 * 3600000.0 / TIME_TO_REAL(STEADY_WARNING + LATE_SHUNT);
  LATE_FROM_MPH : REAL := DINT_TO_REAL(TRUNC(DC_MPH * 10.0)) / 10.0;

  (* C1. The least warning for a train that restarts, or that runs through a circuit which does not detect it. *)
  LEAST_WARNING : TIME := T#21s;

  (* Rule 2. *)
  LIGHTS_BEFORE_GATES : TIME := T#5s;

  (* The streets, west to east. *)
  WEST : INT := LAYOUT.west.number;
  WHEATON : INT := LAYOUT.wheaton.number;
  HALE : INT := LAYOUT.hale.number;
  MAIN_ST : INT := LAYOUT.main_st.number;
  CROSS : INT := LAYOUT.cross.number;
  WASHINGTON : INT := LAYOUT.washington.number;
  CHASE : INT := LAYOUT.chase.number;
  PRESIDENT : INT := LAYOUT.president.number;
  COLLEGE : INT := LAYOUT.college.number;

  T1_CIRCUITS : NAMED_CIRCUITS := (
    BA := LAYOUT.t1_231ba_tr.number, BB := LAYOUT.t1_231bb_tr.number, C := LAYOUT.t1_231c_tr.number,
    CA := LAYOUT.t1_231ca_tr.number, CB := LAYOUT.t1_231cb_tr.number, CC := LAYOUT.t1_231cc_tr.number,
    D := LAYOUT.t1_231d_tr.number, DA := LAYOUT.t1_231da_tr.number, DB := LAYOUT.t1_231db_tr.number);

  T2_CIRCUITS : NAMED_CIRCUITS := (
    BA := LAYOUT.t2_231ba_tr.number, BB := LAYOUT.t2_231bb_tr.number, C := LAYOUT.t2_231c_tr.number,
    CA := LAYOUT.t2_231ca_tr.number, CB := LAYOUT.t2_231cb_tr.number, CC := LAYOUT.t2_231cc_tr.number,
    D := LAYOUT.t2_231d_tr.number, DA := LAYOUT.t2_231da_tr.number, DB := LAYOUT.t2_231db_tr.number);

  T3_CIRCUITS : NAMED_CIRCUITS := (
    BA := LAYOUT.t3_231ba_tr.number, BB := LAYOUT.t3_231bb_tr.number, C := LAYOUT.t3_231c_tr.number,
    CA := LAYOUT.t3_231ca_tr.number, CB := LAYOUT.t3_231cb_tr.number, CC := LAYOUT.t3_231cc_tr.number,
    D := LAYOUT.t3_231d_tr.number, DA := LAYOUT.t3_231da_tr.number, DB := LAYOUT.t3_231db_tr.number);
END_VAR
