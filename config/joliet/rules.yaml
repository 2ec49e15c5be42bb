format: 1
priority: high
rules:
  span_locked_southward:
    description: A train that obeys its signals finds the span seated and locked, and it stays so until the train is off it.
    train: {at: span, direction: south}
    then: &seated_and_locked >
      bridge_locked AND NOT uv AND rail_end_1_seated AND rail_end_2_seated AND rail_end_3_seated AND rail_end_4_seated
  span_locked_northward:
    train: {at: span, direction: north}
    then: *seated_and_locked

  # A derail would stop a train short of an open span, so it takes these rules to show that a route stays locked.
  derail_7_closed:
    description: A train that obeys its signal finds the derail behind it closed, and nothing opens it under the train.
    train: {at: switch_7, direction: south}
    then: switch_7_is_reverse AND NOT switch_7_to_normal
  derail_8_closed:
    train: {at: switch_8, direction: south}
    then: switch_8_is_reverse AND NOT switch_8_to_normal
  derail_11_closed:
    train: {at: switch_11, direction: south}
    then: switch_11_is_reverse AND NOT switch_11_to_normal
  switch_12_at_rest:
    description: A northward train that obeys its signal finds the points closed, and nothing moves them under it.
    train: {at: switch_12, direction: north}
    then: (switch_12_is_normal OR switch_12_is_reverse) AND NOT (switch_12_to_normal OR switch_12_to_reverse)
  switch_10_at_rest:
    train: {at: switch_10, direction: north}
    then: (switch_10_is_normal OR switch_10_is_reverse) AND NOT (switch_10_to_normal OR switch_10_to_reverse)

  no_conflicting_signals:
    description: Every route runs over switch 12, so no two signals show proceed together.
    across_devices: >
      A dwarf keeps its route locked for 30 s after it goes to stop, and a home signal does so while a train approaches.
      So a case that is written late can leave only a home signal clear, with no train on its approach.
      That lasts less than the 3 s that a switch takes. If the case is then found lost, the route is locked again.
    always: >
      NOT (signal_1_proceed AND (signal_2_proceed OR signal_14_proceed OR signal_15_proceed OR signal_16_proceed))
      AND NOT (signal_2_proceed AND (signal_14_proceed OR signal_15_proceed OR signal_16_proceed))
      AND NOT (signal_14_proceed AND (signal_15_proceed OR signal_16_proceed))
      AND NOT (signal_15_proceed AND signal_16_proceed)
  bridge_proved_for_signals:
    description: No signal leads over the bridge while UV is up, a rail end is not seated or the span is unlocked.
    across_devices: >
      UV rises only once the case of each such signal has since driven 7, 8 or 10 normal, which shows that it has put the
      signal to stop. After UV drops, switch 10 takes 3 s to reverse. By then the bridge's device has dropped UV, or it
      is lost, and that holds these signals at stop.
    when: &over_the_bridge >
      signal_1_proceed OR signal_2_proceed
      OR ((signal_15_proceed OR signal_16_proceed) AND NOT switch_10_is_normal)
    then: >
      NOT uv AND bridge_locked AND nsr AND NOT rsr
      AND rail_end_1_seated AND rail_end_2_seated AND rail_end_3_seated AND rail_end_4_seated
  bridge_route_clear:
    description: A signal leads over the bridge only once its circuits have been clear for longer than a loss of shunt.
    across_devices: Each signal is judged against track circuits alone, and never against another output.
    only: *over_the_bridge
    after: north_os_tr AND bridge_tr AND south_os_tr
    for: 5s
  plant_route_clear:
    description: The same holds for moves to and from the coke plant.
    only: signal_14_proceed OR signal_15_proceed OR signal_16_proceed
    after: south_os_tr
    for: 5s
  signal_1_detected:
    description: Signal 1 shows proceed only over switches and derails that are detected in position.
    when: signal_1_proceed
    then: >
      switch_6_is_normal AND switch_7_is_reverse AND switch_10_is_reverse
      AND (switch_12_is_normal XOR switch_12_is_reverse)
  signal_2_detected:
    description: So does signal 2.
    when: signal_2_proceed
    then: >
      switch_6_is_reverse AND switch_8_is_reverse AND switch_10_is_reverse
      AND (switch_12_is_normal XOR switch_12_is_reverse)
  signal_14_detected:
    description: So does signal 14.
    when: signal_14_proceed
    then: switch_10_is_normal AND switch_11_is_reverse AND (switch_12_is_normal XOR switch_12_is_reverse)
  signals_15_and_16_detected:
    description: So do signals 15 and 16, over the bridge or into the plant.
    when: signal_15_proceed OR signal_16_proceed
    then: >
      ((signal_15_proceed AND switch_12_is_normal) OR (signal_16_proceed AND switch_12_is_reverse))
      AND ((switch_10_is_reverse AND switch_6_is_reverse AND switch_8_is_reverse)
           OR (switch_10_is_normal AND switch_11_is_reverse))
  no_north_switch_under_a_train:
    description: No north machine runs until its circuit has been clear for longer than a loss of shunt.
    only: >
      switch_6_to_normal OR switch_6_to_reverse
      OR switch_7_to_normal OR switch_7_to_reverse
      OR switch_8_to_normal OR switch_8_to_reverse
    after: north_os_tr
    for: 5s
  no_south_switch_under_a_train:
    description: No south machine runs until its circuit has been clear for longer than a loss of shunt.
    only: >
      switch_10_to_normal OR switch_10_to_reverse
      OR switch_11_to_normal OR switch_11_to_reverse
      OR switch_12_to_normal OR switch_12_to_reverse
    after: south_os_tr
    for: 5s
  machines_one_way:
    description: No machine is driven both ways.
    across_devices: Each machine is judged by itself, and both of its outputs are on one device.
    always: >
      NOT (switch_6_to_normal AND switch_6_to_reverse)
      AND NOT (switch_7_to_normal AND switch_7_to_reverse)
      AND NOT (switch_8_to_normal AND switch_8_to_reverse)
      AND NOT (switch_10_to_normal AND switch_10_to_reverse)
      AND NOT (switch_11_to_normal AND switch_11_to_reverse)
      AND NOT (switch_12_to_normal AND switch_12_to_reverse)
  bridge_protected:
    description: UV is up only with lever 9 normal, no train on the bridge, and none able to reach it.
    when: uv
    then: NOT lever_9 AND bridge_tr AND switch_7_is_normal AND switch_8_is_normal AND switch_10_is_normal
  boats_green_only_when_lifted:
    description: Boats are shown green only while every rail end is lifted and both height contacts are closed.
    when: boat_east_green_top OR boat_east_green_bottom OR boat_west_green_top OR boat_west_green_bottom
    then: >
      rail_end_1_lifted AND rail_end_2_lifted AND rail_end_3_lifted AND rail_end_4_lifted
      AND span_up_a AND span_up_b
  signal_16_main_route_clear:
    description: Signal 16 shows no main-route aspect toward a train on the steel deck, or short of it.
    when: signal_16_top_green OR signal_16_top_yellow
    then: >
      signal_16_proceed AND switch_10_is_reverse
      AND north_exit_tr AND deck_south_tr AND deck_north_tr AND NOT deck_occupied
  lost_case_proves_no_track_clear:
    description: A track circuit counts as occupied while the case that reads it is lost.
    always: >
      (north_case_ok OR NOT (main.north_approach.clear OR main.north_exit.clear OR main.north_os.clear))
      AND (bridge_ok OR NOT main.bridge.clear)
      AND (south_case_ok OR NOT (main.south_os.clear OR main.south_approach.clear))
  nsr_proves_every_rail_end_seated:
    description: NSR is up only while each rail end reads seated, and none reads lifted.
    when: nsr
    then: >
      rail_end_1_seated AND rail_end_2_seated AND rail_end_3_seated AND rail_end_4_seated
      AND NOT (rail_end_1_lifted OR rail_end_2_lifted OR rail_end_3_lifted OR rail_end_4_lifted)
  rsr_proves_every_rail_end_lifted:
    description: RSR picks up only while each rail end reads lifted, and none reads seated.
    when: rsr AND NOT PREV(rsr)
    then: >
      rail_end_1_lifted AND rail_end_2_lifted AND rail_end_3_lifted AND rail_end_4_lifted
      AND NOT (rail_end_1_seated OR rail_end_2_seated OR rail_end_3_seated OR rail_end_4_seated)
  north_aspects:
    description: Each head shows one colour, and a signal shows stop exactly when it is not clear.
    always: >
      (signal_1_top_red XOR signal_1_top_green) AND (signal_1_lower_red XOR signal_1_lower_yellow)
      AND (signal_1_top_red OR signal_1_lower_red) AND (signal_1_top_red AND signal_1_lower_red) <> signal_1_proceed
      AND signal_2_green = signal_2_proceed AND signal_2_purple <> signal_2_green
  south_aspects:
    description: So do the south signals.
    always: >
      (signal_16_top_red XOR (signal_16_top_green OR signal_16_top_yellow))
      AND NOT (signal_16_top_green AND signal_16_top_yellow) AND (signal_16_lower_red XOR signal_16_lower_yellow)
      AND (signal_16_top_red OR signal_16_lower_red) AND (signal_16_top_red AND signal_16_lower_red) <> signal_16_proceed
      AND signal_14_green = signal_14_proceed AND signal_14_purple <> signal_14_green
      AND signal_15_green = signal_15_proceed AND signal_15_purple <> signal_15_green
