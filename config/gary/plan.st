(* The design figures. Every position and speed limit comes from layout.yaml.
   `wayside check gary --layout` prints them. *)
VAR_GLOBAL CONSTANT
  GOING_EAST : INT := 1;

  (* Rule 1: the speeds with and against the current of traffic. *)
  WITH_MPH : REAL := MAX(LAYOUT.eb.mph.east, LAYOUT.wb.mph.west);
  AGAINST_MPH : REAL := MAX(LAYOUT.eb.mph.west, LAYOUT.wb.mph.east);

  (* Rule 1: 5 s of flashers and 12 s for the gates to fall leave 16 s or a little more at full speed. *)
  LIGHTS_BEFORE_GATES : TIME := T#5s;
  WITH_TRAFFIC : APPROACH_DESIGN := (mph := WITH_MPH, warning := T#33s, selective := FALSE);
  AGAINST_TRAFFIC : APPROACH_DESIGN := (mph := AGAINST_MPH, warning := T#30s, selective := FALSE);
  (* Rule 11: Fifth avenue is wide, and has longer approaches. *)
  WIDE_WITH_TRAFFIC : APPROACH_DESIGN := (mph := WITH_MPH, warning := T#45s, selective := FALSE);
  WIDE_AGAINST_TRAFFIC : APPROACH_DESIGN := (mph := AGAINST_MPH, warning := T#42s, selective := FALSE);

  RETARD_LIMIT : TIME := T#10s;      (* rule 8 *)
  HOME_TIME_RELEASE : TIME := T#2m;  (* rule 9 *)
  (* A home signal waits this long for the warnings. The gates are down by then. *)
  WARNING_BEFORE_PROCEED : TIME := T#20s;
  (* Rule 11: at 10 mph a Wabash train runs its 1,320 ft approach to Taft in this time. A later one has stopped. *)
  WABASH_RUNNING_TIME : TIME := T#90s;
  CUT_OUT_ALARM_TIME : TIME := T#15m;  (* C11 *)
END_VAR
