(* Demopolis: an unattended lift bridge. The numbers in the comments are those of README.md. *)

VAR_GLOBAL CONSTANT
  WARNING_TIME : TIME := T#6m;        (* sirens before the span starts down *)
  SIGNAL_TIME : TIME := T#6m;         (* from then until an unused signal is taken away *)
  RELEASE_TIME : TIME := T#2m;        (* from then until the span rises *)
  RESTART_TIME : TIME := T#2m;        (* clear track before a span found seated may rise *)
  SETTLE_TIME : TIME := T#5500ms;     (* a span must read unseated this long to be believed so *)
  BEAM_TIME : TIME := T#250ms;        (* the beam must be whole this long *)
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
  signal_lock : APPROACH_LOCK;
  warning, signal_timer, channel, quiet, unseated : TON;
  entry : R_TRIG;
  handed_back : F_TRIG;
  lights, tone : FLASHER;
  up, seated, powered : BOOL;
  crossing, timed_out, turned, held_down, may_clear : BOOL;
  southward : BOOL;       (* the direction being served *)
END_VAR
  (* Contacts that contradict each other prove neither position. *)
  up := bridge_ok AND span_up AND NOT span_seated;
  seated := bridge_ok AND span_seated AND NOT span_up;
  powered := bridge_ok AND ac_power_on;

  (* 3, 4. An outage drops the bridge circuit too, but the seated contact with it, so it is no train. *)
  bridge(TR := bridge_tr AND bridge_ok);
  crossing := (crossing OR (seated AND NOT bridge_tr)) AND NOT bridge.CLEAR;
  entry(CLK := crossing);

  (* 7, 12. A second train has as long from its own pair as the first had. *)
  timed_out := signal_timer.Q AND NOT SEL(southward, south.ON_ITS_WAY, north.ON_ITS_WAY);

  (* 1, 8. *)
  north(OUTER_TR := north_outer_tr, INNER_TR := north_inner_tr, CREW_BUTTON := crew_lower_north,
        ALLOWANCE := WARNING_TIME + SIGNAL_TIME,
        SERVED := southward AND entry.Q, GIVEN_UP := southward AND timed_out);
  south(OUTER_TR := south_outer_tr, INNER_TR := south_inner_tr, CREW_BUTTON := crew_lower_south,
        ALLOWANCE := WARNING_TIME + SIGNAL_TIME,
        SERVED := NOT southward AND entry.Q, GIVEN_UP := NOT southward AND timed_out);
  called := north.WAITING OR south.WAITING;

  (* 12. The direction turns only when no train can still be acting on the other signal. *)
  turned := called AND NOT SEL(southward, south.WAITING, north.WAITING)
            AND NOT signal_lock.LOCKED AND NOT crossing;
  southward := southward XOR turned;

  (* 9. *)
  maintenance := mw_lower_north OR mw_lower_south OR (maintenance AND NOT mw_raise_north AND NOT mw_raise_south);
  handed_back(CLK := maintenance);

  (* 2. A train that calls while the span is going back waits for it to be up, and for a whole warning. *)
  opening := (opening OR handed_back.Q OR (span_raise AND NOT warning.Q))
             AND NOT up AND NOT maintenance AND (ac_power_on OR NOT bridge_ok);

  (* 1, 2. An outage may have silenced the sirens, so the warning starts again after one. *)
  warning(IN := called AND NOT maintenance AND bridge_ok AND (up OR closing), PT := WARNING_TIME);

  (* 5. *)
  channel(IN := beam_on AND beam_clear, PT := BEAM_TIME);
  beam_on := called OR maintenance OR (beam_on AND NOT up);
  beam_broken_lamp := beam_on AND NOT beam_clear;

  (* 2, 5, 9, 10. *)
  span_lower := (warning.Q OR maintenance) AND channel.Q AND powered AND NOT span_seated;
  closing := warning.Q AND (closing OR span_lower);

  (* 3, 9, 10. *)
  may_clear := seated AND bridge.CLEAR AND NOT maintenance AND NOT opening;
  home_north_green := may_clear AND southward AND north.WAITING;
  home_south_green := may_clear AND NOT southward AND south.WAITING;

  (* 7. Whatever takes a signal away, its train has two minutes in which to stop or to arrive. *)
  signal_timer(IN := called AND (span_lower OR seated) AND NOT maintenance AND NOT opening
                     AND NOT crossing AND NOT timed_out AND NOT turned,
               PT := SIGNAL_TIME);
  signal_lock(PROCEED := home_north_green OR home_south_green OR timed_out, ENTERED := crossing,
              HOLD := NOT bridge_ok, RELEASE_TIME := RELEASE_TIME);

  (* 12. An outage counts as a restart. *)
  quiet(IN := restarted AND bridge_ok AND bridge_tr, PT := RESTART_TIME);
  unseated(IN := restarted AND bridge_ok AND bridge_tr AND NOT span_seated, PT := SETTLE_TIME);
  restarted := NOT bridge_ok OR (restarted AND NOT quiet.Q AND NOT unseated.Q);

  (* 4, 5, 6, 7, 9. The span rises unless something keeps it down. *)
  held_down := span_seated AND (maintenance OR (called AND NOT opening));
  span_raise := bridge.CLEAR AND NOT signal_lock.LOCKED AND NOT restarted AND NOT held_down
                AND NOT span_lower AND powered AND NOT span_up;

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
