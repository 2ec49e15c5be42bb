(* Joliet: an electric interlocking at a lift bridge. The numbers in the comments are those of README.md. *)

VAR_GLOBAL CONSTANT
  HOME_RELEASE : TIME := T#2m;
  DWARF_RELEASE : TIME := T#30s;
  LOST_RELEASE : TIME := T#2m;        (* a 10 mph train crosses the longest circuit of a route in 68 s *)
  SWITCH_STROKE : TIME := T#3s;
  SWITCH_TIMEOUT : TIME := T#10s;
  SPAN_RISE : TIME := T#30s;          (* the span takes 40 s *)
  FOLLOWING_TIME : TIME := T#2m;      (* signal 16 shows yellow for this long behind a train *)
  TRAIN_TIME : TIME := T#6s;          (* longer than any false occupancy *)
  SHUNT_TIME : TIME := T#5500ms;      (* longer than any loss of shunt *)
  TIME_TO_NOTICE : TIME := T#1s;      (* longer than any case's stale_after *)
END_VAR

VAR_GLOBAL
  (* The frame. TRUE is reversed. *)
  lever_1, lever_2, lever_6, lever_7, lever_8, lever_9 : BOOL;
  lever_10, lever_11, lever_12, lever_14, lever_15, lever_16 : BOOL;
  switch_6, switch_7, switch_8, switch_10, switch_11, switch_12 : SWITCH_LEVER;
  signal_1, signal_2, signal_14, signal_15, signal_16 : SIGNAL_LEVER;

  (* The lever whose row of the table locks each one, or 0. *)
  locked_by_6, locked_by_7, locked_by_8, locked_by_9, locked_by_10, locked_by_11, locked_by_12 : INT;

  (* The last move, if it was refused. *)
  refusal : STRING;
  refused_lever, other_lever : INT;
  why : REASON;

  nsr, rsr : BOOL;
  all_lifted : BOOL;
  span_up : BOOL;
  train_vanished : BOOL;              (* between the ends of a route over the bridge *)
  deck_occupied : BOOL;
  north_main_clear : BOOL;            (* from signal 2 to the far end of the steel deck *)
  train_just_beyond : BOOL;
  field_ok : BOOL;
  starting : BOOL := TRUE;
END_VAR

PROGRAM main
VAR
  north_approach, north_exit, north_os, bridge, south_os, south_approach : TRACK_CIRCUIT;
  southward, northward, over_deck : TRAIN_PASSAGE;
  table : LOCKING_TABLE;
  master : MASTER_LEVER;
  cycle : BRIDGE_CYCLE;
  height : SPAN_HEIGHT;
  deck : CHECKED_TRAP;
  explanation : REFUSAL_TEXT;
  field_read, on_south_os : TON;
  on_bridge, beyond_deck : TOF;
  circuits_clear, all_clear, into_plant, all_seated, bridge_proved : BOOL;
END_VAR
  field_ok := north_case_ok AND bridge_ok AND south_case_ok;
  field_read(IN := starting AND field_ok, PT := SHUNT_TIME);
  starting := starting AND NOT field_read.Q;

  north_approach(TR := north_approach_tr AND north_case_ok);
  north_exit(TR := north_exit_tr AND north_case_ok);
  north_os(TR := north_os_tr AND north_case_ok);
  bridge(TR := bridge_tr AND bridge_ok);
  south_os(TR := south_os_tr AND south_case_ok);
  south_approach(TR := south_approach_tr AND south_case_ok);
  circuits_clear := north_os.CLEAR AND bridge.CLEAR AND south_os.CLEAR;

  (* 2, 3. A train that enters a route over the bridge occupies it until it is seen at the other end. *)
  southward(OK := field_ok, FIRST_TR := north_os_tr, MIDDLE_TR := bridge_tr, LAST_TR := south_os_tr,
      EXPECTED := (signal_1.IN_USE AND north_approach.OCCUPIED) OR (signal_2.IN_USE AND north_exit.OCCUPIED),
      BEHIND_CLEAR := SEL(lever_6, north_approach.CLEAR, north_exit.CLEAR), ROUTE_CLEAR := circuits_clear,
      RESET := route_reset, TRAIN_TIME := TRAIN_TIME, LOST_TIME := LOST_RELEASE);
  northward(OK := field_ok, FIRST_TR := south_os_tr, MIDDLE_TR := bridge_tr, LAST_TR := north_os_tr,
      EXPECTED := lever_10 AND (signal_15.IN_USE OR (signal_16.IN_USE AND south_approach.OCCUPIED)),
      BEHIND_CLEAR := lever_12 AND south_approach.CLEAR, ROUTE_CLEAR := circuits_clear,
      RESET := route_reset, TRAIN_TIME := TRAIN_TIME, LOST_TIME := LOST_RELEASE);
  train_vanished := southward.VANISHED OR northward.VANISHED;
  all_clear := circuits_clear AND NOT southward.INSIDE AND NOT northward.INSIDE;

  (* 3. The route into the plant has one circuit. A train is in it once it has also left the approach. *)
  on_south_os(IN := south_case_ok AND NOT south_os_tr, PT := TRAIN_TIME);
  into_plant := NOT lever_10 AND on_south_os.Q AND south_approach.CLEAR;

  (* 1, 3. The table is read for what is locked, and again once the switch levers have moved. *)
  table();
  switch_6(NUMBER := 6, REVERSED := lever_6, TO_REVERSE := lever_6_reverse, TO_NORMAL := lever_6_normal,
      LOCKED_BY := locked_by_6, TRACK_CLEAR := north_os.CLEAR,
      IS_NORMAL := switch_6_is_normal, IS_REVERSE := switch_6_is_reverse,
      DRIVE_NORMAL => switch_6_to_normal, DRIVE_REVERSE => switch_6_to_reverse);
  switch_7(NUMBER := 7, REVERSED := lever_7, TO_REVERSE := lever_7_reverse, TO_NORMAL := lever_7_normal,
      LOCKED_BY := locked_by_7, TRACK_CLEAR := north_os.CLEAR,
      IS_NORMAL := switch_7_is_normal, IS_REVERSE := switch_7_is_reverse,
      DRIVE_NORMAL => switch_7_to_normal, DRIVE_REVERSE => switch_7_to_reverse);
  switch_8(NUMBER := 8, REVERSED := lever_8, TO_REVERSE := lever_8_reverse, TO_NORMAL := lever_8_normal,
      LOCKED_BY := locked_by_8, TRACK_CLEAR := north_os.CLEAR,
      IS_NORMAL := switch_8_is_normal, IS_REVERSE := switch_8_is_reverse,
      DRIVE_NORMAL => switch_8_to_normal, DRIVE_REVERSE => switch_8_to_reverse);
  switch_10(NUMBER := 10, REVERSED := lever_10, TO_REVERSE := lever_10_reverse, TO_NORMAL := lever_10_normal,
      LOCKED_BY := locked_by_10, TRACK_CLEAR := south_os.CLEAR,
      IS_NORMAL := switch_10_is_normal, IS_REVERSE := switch_10_is_reverse,
      DRIVE_NORMAL => switch_10_to_normal, DRIVE_REVERSE => switch_10_to_reverse);
  switch_11(NUMBER := 11, REVERSED := lever_11, TO_REVERSE := lever_11_reverse, TO_NORMAL := lever_11_normal,
      LOCKED_BY := locked_by_11, TRACK_CLEAR := south_os.CLEAR,
      IS_NORMAL := switch_11_is_normal, IS_REVERSE := switch_11_is_reverse,
      DRIVE_NORMAL => switch_11_to_normal, DRIVE_REVERSE => switch_11_to_reverse);
  switch_12(NUMBER := 12, REVERSED := lever_12, TO_REVERSE := lever_12_reverse, TO_NORMAL := lever_12_normal,
      LOCKED_BY := locked_by_12, TRACK_CLEAR := south_os.CLEAR,
      IS_NORMAL := switch_12_is_normal, IS_REVERSE := switch_12_is_reverse,
      DRIVE_NORMAL => switch_12_to_normal, DRIVE_REVERSE => switch_12_to_reverse);
  table();

  (* 6. A rail end that reads both ways proves neither. *)
  all_seated := rail_end_1_seated AND rail_end_2_seated AND rail_end_3_seated AND rail_end_4_seated
      AND NOT (rail_end_1_lifted OR rail_end_2_lifted OR rail_end_3_lifted OR rail_end_4_lifted);
  all_lifted := rail_end_1_lifted AND rail_end_2_lifted AND rail_end_3_lifted AND rail_end_4_lifted
      AND NOT (rail_end_1_seated OR rail_end_2_seated OR rail_end_3_seated OR rail_end_4_seated);

  (* 4, 6. *)
  master(TO_REVERSE := lever_9_reverse, TO_NORMAL := lever_9_normal, LOCKED_BY := locked_by_9,
      WRONG := table.bridge_free.WRONG, PROTECTED := table.bridge_free.PROVED, TRACK_CLEAR := bridge.CLEAR,
      CYCLED := cycle.CYCLED AND all_seated AND bridge_locked, BROKEN := cycle.BROKEN,
      LOCK_STUCK := cycle.LOCK_STUCK);
  cycle(ALL_SEATED := all_seated, ALL_LIFTED := all_lifted, MASTER_NORMAL := NOT lever_9,
      LOCKED := bridge_locked, CHECK_LOCK := TRUE, NSR => nsr, RSR => rsr);
  bridge_proved := cycle.PROVED AND field_ok;
  on_bridge(IN := NOT bridge_tr, PT := SHUNT_TIME);
  uv := NOT lever_9 AND table.bridge_free.PROVED AND NOT on_bridge.Q AND field_ok;

  (* 1, 2, 3, 5. *)
  signal_1(NUMBER := 1, REVERSED := lever_1, TO_REVERSE := lever_1_reverse, TO_NORMAL := lever_1_normal,
      WRONG := table.route_1.WRONG, ROUTE_PROVED := table.route_1.PROVED AND bridge_proved,
      ROUTE_CLEAR := all_clear, APPROACH_CLEAR := north_approach.CLEAR,
      ENTERED := southward.PASSED,
      CONFLICT := signal_2.IN_USE OR signal_14.IN_USE OR signal_15.IN_USE OR signal_16.IN_USE,
      CASE_OK := north_case_ok, PROCEED => signal_1_proceed);
  signal_2(NUMBER := 2, REVERSED := lever_2, TO_REVERSE := lever_2_reverse, TO_NORMAL := lever_2_normal,
      WRONG := table.route_2.WRONG, ROUTE_PROVED := table.route_2.PROVED AND bridge_proved,
      ROUTE_CLEAR := all_clear, DWARF := TRUE,
      CONFLICT := signal_1.IN_USE OR signal_14.IN_USE OR signal_15.IN_USE OR signal_16.IN_USE,
      CASE_OK := north_case_ok, PROCEED => signal_2_proceed);
  signal_14(NUMBER := 14, REVERSED := lever_14, TO_REVERSE := lever_14_reverse, TO_NORMAL := lever_14_normal,
      WRONG := table.route_14.WRONG, ROUTE_PROVED := table.route_14.PROVED,
      ROUTE_CLEAR := south_os.CLEAR, DWARF := TRUE,
      CONFLICT := signal_1.IN_USE OR signal_2.IN_USE OR signal_15.IN_USE OR signal_16.IN_USE,
      CASE_OK := south_case_ok, PROCEED => signal_14_proceed);
  signal_15(NUMBER := 15, REVERSED := lever_15, TO_REVERSE := lever_15_reverse, TO_NORMAL := lever_15_normal,
      WRONG := SEL(lever_10, table.plant_15.WRONG, table.bridge_15.WRONG),
      ROUTE_PROVED := table.plant_15.PROVED OR (table.bridge_15.PROVED AND bridge_proved),
      ROUTE_CLEAR := SEL(lever_10, south_os.CLEAR, all_clear), DWARF := TRUE,
      CONFLICT := signal_1.IN_USE OR signal_2.IN_USE OR signal_14.IN_USE OR signal_16.IN_USE,
      CASE_OK := south_case_ok, PROCEED => signal_15_proceed);
  signal_16(NUMBER := 16, REVERSED := lever_16, TO_REVERSE := lever_16_reverse, TO_NORMAL := lever_16_normal,
      WRONG := SEL(lever_10, table.plant_16.WRONG, table.bridge_16.WRONG),
      ROUTE_PROVED := table.plant_16.PROVED OR (table.bridge_16.PROVED AND bridge_proved),
      ROUTE_CLEAR := SEL(lever_10, south_os.CLEAR, all_clear), APPROACH_CLEAR := south_approach.CLEAR,
      ENTERED := northward.PASSED OR into_plant,
      CONFLICT := signal_1.IN_USE OR signal_2.IN_USE OR signal_14.IN_USE OR signal_15.IN_USE,
      CASE_OK := south_case_ok, PROCEED => signal_16_proceed);

  explanation(LEVER := refused_lever, OTHER := other_lever, CAUSE := why, TEXT => refusal);

  (* 7. *)
  deck(OK := north_case_ok, A_TR := deck_north_tr, B_TR := deck_south_tr, OUTSIDE_B_TR := north_exit_tr,
      RESET := trap_reset, SHUNT_TIME := SHUNT_TIME, TRAIN_TIME := TRAIN_TIME, OCCUPIED => deck_occupied);

  (* 8. *)
  height(OK := bridge_ok, UP_A := span_up_a, UP_B := span_up_b, ALL_SEATED := all_seated, ALL_LIFTED := all_lifted,
      RISE_TIME := SPAN_RISE, UP => span_up);

  (* 9. What lies ahead of a train that signal 16 sends over the bridge. There is no circuit beyond the deck.
     A train that is lost on the way to it is never given up: the next one must be seen to get there. *)
  over_deck(OK := north_case_ok, FIRST_TR := north_os_tr, LAST_TR := deck_north_tr, EXPECTED := northward.INSIDE,
      ROUTE_CLEAR := FALSE, TRAIN_TIME := TRAIN_TIME);
  north_main_clear := north_exit.CLEAR AND deck.CLEAR AND NOT over_deck.INSIDE;
  beyond_deck(IN := north_case_ok AND NOT deck_north_tr, PT := FOLLOWING_TIME, Q => train_just_beyond);
END_PROGRAM
