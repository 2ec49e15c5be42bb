(* Joliet's lamps. Nothing here decides whether a signal may clear. *)

VAR_GLOBAL CONSTANT
  BOAT_SIGNAL_RED : INT := 1;
  BOAT_SIGNAL_GREEN : INT := 2;
  BOAT_FLASHES_PER_MINUTE : INT := 40;
  LEVER_FLASHES_PER_MINUTE : INT := 120;
  LEVER_FLASH_TIME : TIME := T#3s;
END_VAR

(* Flashes when its signal changes, and then burns steadily if the signal is clear. *)
FUNCTION_BLOCK LEVER_LAMP
VAR_INPUT
  PROCEED, GREEN, YELLOW : BOOL;    (* the colours are those of the top unit *)
END_VAR
VAR_OUTPUT
  LIT : BOOL;
END_VAR
VAR
  was_proceed, was_green, was_yellow : BOOL;
  changed : TOF;
  flash : FLASHER;
END_VAR
  changed(IN := PROCEED <> was_proceed OR GREEN <> was_green OR YELLOW <> was_yellow, PT := LEVER_FLASH_TIME);
  was_proceed := PROCEED;
  was_green := GREEN;
  was_yellow := YELLOW;
  flash(RUN := changed.Q, PER_MINUTE := LEVER_FLASHES_PER_MINUTE);
  LIT := SEL(changed.Q, PROCEED, flash.A);
END_FUNCTION_BLOCK

PROGRAM lamps
VAR
  lamp_1, lamp_2, lamp_14, lamp_15, lamp_16 : LEVER_LAMP;
  reds, greens : FLASHER;
  main_route_16, boats_may_pass : BOOL;
END_VAR
  (* 9. Signal 1: green over red, or red over yellow onto the northward main. *)
  signal_1_top_green := signal_1_proceed AND NOT lever_12;
  signal_1_top_red := NOT signal_1_top_green;
  signal_1_lower_yellow := signal_1_proceed AND lever_12;
  signal_1_lower_red := NOT signal_1_lower_yellow;

  (* 9. Signal 16: green over red, or yellow over red soon after a train has left the deck. Red over yellow leads
     into the plant, or over the bridge while the northward main is not proved clear. *)
  main_route_16 := signal_16_proceed AND lever_10 AND north_main_clear;
  signal_16_top_green := main_route_16 AND NOT train_just_beyond;
  signal_16_top_yellow := main_route_16 AND train_just_beyond;
  signal_16_top_red := NOT signal_16_top_green AND NOT signal_16_top_yellow;
  signal_16_lower_yellow := signal_16_proceed AND NOT main_route_16;
  signal_16_lower_red := NOT signal_16_lower_yellow;

  signal_2_green := signal_2_proceed;
  signal_2_purple := NOT signal_2_proceed;
  signal_14_green := signal_14_proceed;
  signal_14_purple := NOT signal_14_proceed;
  signal_15_green := signal_15_proceed;
  signal_15_purple := NOT signal_15_proceed;

  lamp_1(PROCEED := signal_1_proceed, GREEN := signal_1_top_green, LIT => lever_1_lamp);
  lamp_2(PROCEED := signal_2_proceed, GREEN := signal_2_green, LIT => lever_2_lamp);
  lamp_14(PROCEED := signal_14_proceed, GREEN := signal_14_green, LIT => lever_14_lamp);
  lamp_15(PROCEED := signal_15_proceed, GREEN := signal_15_green, LIT => lever_15_lamp);
  lamp_16(PROCEED := signal_16_proceed, GREEN := signal_16_top_green, YELLOW := signal_16_top_yellow,
      LIT => lever_16_lamp);

  (* 7. *)
  trap_lamp := deck_occupied;

  (* 8. Switched to green, the boat signal shows red until the span is proved fully up. *)
  boats_may_pass := boat_signal = BOAT_SIGNAL_GREEN AND span_up;
  greens(RUN := boats_may_pass, PER_MINUTE := BOAT_FLASHES_PER_MINUTE);
  reds(RUN := boat_signal >= BOAT_SIGNAL_RED AND NOT boats_may_pass, PER_MINUTE := BOAT_FLASHES_PER_MINUTE);
  boat_east_red_left := reds.A;
  boat_east_red_right := reds.B;
  boat_east_green_top := greens.A;
  boat_east_green_bottom := greens.B;
  boat_west_red_left := reds.A;
  boat_west_red_right := reds.B;
  boat_west_green_top := greens.A;
  boat_west_green_bottom := greens.B;

  repeater_east_red_left := boat_east_red_left;
  repeater_east_red_right := boat_east_red_right;
  repeater_east_green_top := boat_east_green_top;
  repeater_east_green_bottom := boat_east_green_bottom;
  repeater_west_red_left := boat_west_red_left;
  repeater_west_red_right := boat_west_red_right;
  repeater_west_green_top := boat_west_green_top;
  repeater_west_green_bottom := boat_west_green_bottom;
END_PROGRAM
