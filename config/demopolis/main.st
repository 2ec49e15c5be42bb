(* Demopolis: an unattended lift bridge. The numbers in the comments are those of README.md. *)

VAR_GLOBAL CONSTANT
  WARNING_TIME : TIME := T#6m;        (* sirens before the span starts down *)
  SIGNAL_TIME : TIME := T#6m;         (* from then until an unused signal is taken away *)
  RELEASE_TIME : TIME := T#2m;        (* from then until the span rises *)
  RESTART_TIME : TIME := T#2m;        (* clear track before a span found seated may rise *)
  SETTLE_TIME : TIME := T#5500ms;     (* a span must read unseated this long to be believed so *)
  TRAIN_TIME : TIME := T#21s;         (* a train is on the bridge circuit for 27 s, less a loss of shunt *)
  TRAVEL_TIME : TIME := T#75s;        (* the span, from one end to the other *)
  TEST_LEAD : TIME := T#700ms;        (* the beam is tested this long before the warning ends *)
  LAST_TEST : TIME := T#47s;          (* and this far down: too low for a boat to enter, but clear of its mast *)
  TEST_INTERVAL : TIME := T#10s;      (* or this often, if the span did not start from the top *)
  FLASHES_PER_MINUTE : INT := 40;
  TONES_PER_MINUTE : INT := 30;
END_VAR

VAR_GLOBAL RETAIN
  maintenance : BOOL;     (* a gang has the span down; a restart must not lift it under them *)
END_VAR

VAR_GLOBAL
  called : BOOL;          (* a train or a trainman wants the span *)
  closing : BOOL;         (* the warning has run and the span has started down *)
  opening : BOOL;         (* the span is on its way back, and goes all the way *)
  restarted : BOOL := TRUE;   (* a train may have been forgotten *)
END_VAR

PROGRAM main
VAR
  north, south : BRIDGE_APPROACH;
  bridge : TRACK_CIRCUIT;
  train : TRAIN_PROOF;
  span : TIMED_SPAN;
  beam : TESTED_BEAM;
  signal_lock : APPROACH_LOCK;
  warning, warning_ending, test_due, signal_timer, quiet, unseated : TON;
  handed_back : F_TRIG;
  lights, tone : FLASHER;
  up, seated, powered : BOOL;
  timed_out, turned, held_down, may_clear : BOOL;
  descending : BOOL;      (* the span is on its way down, or has halted for a test of the beam *)
  from_top : BOOL;        (* this descent began with the span fully up *)
  landed : BOOL;          (* the span has seated, and nothing has lifted it since *)
  southward : BOOL;       (* the direction being served *)
END_VAR
  (* A contact counts once the span has had time to reach it. Contacts that contradict each other prove nothing. *)
  powered := bridge_ok AND ac_power_on;
  span(POWERED := powered, UP_CONTACT := span_up, SEAT_CONTACT := span_seated, TRAVEL_TIME := TRAVEL_TIME);
  up := bridge_ok AND span.UP AND NOT span_seated;
  seated := bridge_ok AND span.SEATED AND NOT span_up;

  (* 3, 4. Any occupancy puts the signals to red. Only one that proves to be a train lets the span go early. *)
  bridge(TR := bridge_tr AND bridge_ok);
  train(OK := bridge_ok, TR := bridge_tr, EXPECTED := signal_lock.LOCKED, TRAIN_TIME := TRAIN_TIME);

  (* 7, 12. A second train has as long from its own pair as the first had. *)
  timed_out := signal_timer.Q AND bridge.CLEAR AND NOT SEL(southward, south.ON_ITS_WAY, north.ON_ITS_WAY);

  (* 1, 8. *)
  north(OUTER_TR := north_outer_tr, INNER_TR := north_inner_tr, CREW_BUTTON := crew_lower_north,
        ALLOWANCE := WARNING_TIME + SIGNAL_TIME,
        SERVED := southward AND train.COUNTED, GIVEN_UP := southward AND timed_out);
  south(OUTER_TR := south_outer_tr, INNER_TR := south_inner_tr, CREW_BUTTON := crew_lower_south,
        ALLOWANCE := WARNING_TIME + SIGNAL_TIME,
        SERVED := NOT southward AND train.COUNTED, GIVEN_UP := NOT southward AND timed_out);
  called := north.WAITING OR south.WAITING;

  (* 12. The direction turns only when no train can still be acting on the other signal. *)
  turned := called AND NOT SEL(southward, south.WAITING, north.WAITING)
            AND NOT signal_lock.LOCKED AND NOT train.PROVED;
  southward := southward XOR turned;

  (* 9. *)
  maintenance := mw_lower_north OR mw_lower_south OR (maintenance AND NOT mw_raise_north AND NOT mw_raise_south);
  handed_back(CLK := maintenance);

  (* 2. A train that calls while the span is going back waits for it to be up, and for a whole warning. *)
  opening := (opening OR handed_back.Q OR (span_raise AND NOT warning.Q))
             AND NOT up AND NOT maintenance AND (ac_power_on OR NOT bridge_ok);

  (* 1, 2. An outage may have silenced the sirens, so the warning starts again after one. *)
  warning(IN := called AND NOT maintenance AND bridge_ok AND (up OR closing), PT := WARNING_TIME);

  (* 5. The beam is tested before the span starts down, after every break, and on the way down. *)
  warning_ending(IN := warning.IN, PT := WARNING_TIME - TEST_LEAD);
  from_top := up OR (from_top AND descending);
  test_due(IN := span_lower, PT := SEL(from_top, TEST_INTERVAL, LAST_TEST));
  beam(SWITCH_ON := called OR maintenance OR (beam.SWITCH_ON AND NOT up), CELL := beam_clear,
       NEEDED := (warning_ending.Q OR maintenance) AND powered AND NOT span.SEATED, TEST_AGAIN := test_due.Q,
       LAMP => beam_on, BROKEN => beam_broken_lamp, STUCK => beam_alarm);

  (* 2, 5, 9, 10. A beam that is off is not a clear channel, so the span halts for the moment of a test. *)
  descending := (warning.Q OR maintenance) AND (beam.CLEAR OR (descending AND beam.TESTING));
  span_lower := descending AND beam.CLEAR;
  closing := warning.Q AND (closing OR span_lower);

  (* 3, 9, 10. *)
  may_clear := seated AND bridge.CLEAR AND NOT maintenance AND NOT opening;
  home_north_green := may_clear AND southward AND north.WAITING;
  home_south_green := may_clear AND NOT southward AND south.WAITING;

  (* 7. Whatever takes a signal away, its train has two minutes in which to stop or to arrive. *)
  signal_timer(IN := called AND (descending OR span.SEATED) AND NOT maintenance AND NOT opening
                     AND NOT train.PROVED AND NOT timed_out AND NOT turned,
               PT := SIGNAL_TIME);
  signal_lock(PROCEED := home_north_green OR home_south_green OR timed_out, ENTERED := train.PROVED,
              HOLD := NOT bridge_ok, RELEASE_TIME := RELEASE_TIME);

  (* 12. An outage counts as a restart. *)
  quiet(IN := restarted AND bridge_ok AND bridge_tr, PT := RESTART_TIME);
  unseated(IN := restarted AND bridge_ok AND bridge_tr AND NOT span_seated, PT := SETTLE_TIME);
  restarted := NOT bridge_ok OR (restarted AND NOT quiet.Q AND NOT unseated.Q);

  (* 4, 5, 6, 7, 9. The span rises unless something keeps it down. *)
  landed := span.SEATED OR (landed AND powered AND NOT span_raise);
  held_down := landed AND (maintenance OR (called AND NOT opening));
  span_raise := bridge.CLEAR AND NOT signal_lock.LOCKED AND NOT restarted AND NOT held_down
                AND NOT descending AND powered AND NOT span.UP;
  span(RAISE := span_raise, LOWER := span_lower);

  (* 1, 2, 10. The lights go by where the span is, whatever is moving it. *)
  siren := NOT closing AND (warning.IN OR (called AND span_raise AND NOT maintenance));
  nav_green := up AND NOT called AND NOT maintenance;
  lights(RUN := NOT nav_green, PER_MINUTE := FLASHES_PER_MINUTE);
  nav_yellow := lights.A AND warning.IN AND NOT closing;
  nav_red := lights.A AND (closing OR NOT warning.IN);

  (* 10. *)
  tone(RUN := NOT ac_power_on, PER_MINUTE := TONES_PER_MINUTE);
  os_tone := tone.A;

  (* 11. Both electrodes at once are a fault, and the detector stays where it is. *)
  detector_up := water_high AND NOT water_low;
  detector_down := water_low AND NOT water_high;
END_PROGRAM
