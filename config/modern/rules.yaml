format: 1
priority: high
rules:
  train_on_the_road_is_warned:
    description: C4. The warning is on while a train is on the road, whatever its approaches read.
    train: {at: elm, loss_of_shunt: 0s}
    then: NOT elm_xr

  t1_island_warns:
    description: C4. An occupied island warns, in the scan that sees it.
    always: t1_island_tr OR NOT elm_xr
  t1_island_outlasts_a_lost_shunt:
    description: C5. The road opens only when the island has been clear for more than 5 s.
    only: elm_xr
    after: t1_island_tr
    for: 5.4s
  t1_broken_rail_warns:
    description: 5. A reading that is over 110, or not a number, warns, with an alarm.
    when: NOT (t1_west_ez <= 110.0 AND t1_east_ez <= 110.0)
    then: NOT elm_xr AND t1_alarm
  outage_warns:
    description: 5 and 7. With stale inputs it warns with an alarm, drops only the entrance gates and keeps the green.
    when: NOT rack_ok
    then: >-
      NOT elm_xr AND t1_alarm AND elm_north_exit_gate_hold AND elm_south_exit_gate_hold
      AND NOT elm_gates_are_down AND NOT elm_north_gate_hold AND NOT elm_south_gate_hold

  warning_shows:
    description: C12. A warning runs the lamps and the bell.
    when: NOT elm_xr
    then: (elm_lamp_a XOR elm_lamp_b) AND elm_bell
  lamps_until_the_gates_are_up:
    description: C3. The lamps flash unless all four gates are up.
    when: >-
      NOT (elm_north_gate_up AND elm_south_gate_up AND elm_north_exit_gate_up AND elm_south_exit_gate_up)
    then: elm_lamp_a XOR elm_lamp_b
  lights_before_gates:
    description: 6. Except in an outage, an entrance gate is let down only when the lights have run for 4 s.
    only: >-
      (PREV(elm_north_gate_hold) AND NOT elm_north_gate_hold OR PREV(elm_south_gate_hold) AND NOT elm_south_gate_hold)
      AND rack_ok
    after: NOT elm_xr
    for: 4s
  gates_follow_the_lights:
    description: 6. It does not wait longer.
    when: NOT elm_xr
    within: 4.1s
    then: NOT elm_north_gate_hold AND NOT elm_south_gate_hold

  exit_gates_wait:
    description: 7. An exit gate is let down only behind both entrance gates, and with no vehicle on the loops.
    when: NOT elm_north_exit_gate_hold OR NOT elm_south_exit_gate_hold
    then: >-
      elm_north_gate_down AND elm_south_gate_down AND elm_vehicle_clear
      AND NOT elm_north_gate_hold AND NOT elm_south_gate_hold

  call_comes_first:
    description: 8. The call is never later than the warning.
    always: elm_xr OR NOT elm_no_preempt
  flashers_follow_the_call:
    description: 8. The warning starts within 17 s of the call.
    when: NOT elm_no_preempt
    within: 17s
    then: NOT elm_xr
  call_is_supervised:
    description: 8. The two wires to the signal always differ.
    always: elm_supervise XOR elm_no_preempt
  green_ends_only_when_closed:
    description: 9. The signal is told exactly when both entrance gates are down, or an island is occupied.
    when: rack_ok
    then: >-
      elm_gates_are_down = (NOT t1_island_tr OR NOT t2_island_tr
      OR (elm_north_gate_down AND elm_south_gate_down AND NOT elm_north_gate_up AND NOT elm_south_gate_up))
  failed_signal_gets_no_lead:
    description: 9. While the signal is not healthy, the warning starts with the call.
    when: NOT elm_signal_healthy
    then: elm_xr = elm_no_preempt
  failed_signal_is_an_alarm:
    always: elm_signal_alarm = (rack_ok AND NOT elm_signal_healthy)

  lamp_out_is_an_alarm:
    description: "10."
    always: elm_lamp_alarm = (rack_ok AND NOT elm_lamps_ok)

  # Track 2.
  t2_island_warns:
    always: t2_island_tr OR NOT elm_xr
  t2_island_outlasts_a_lost_shunt:
    only: elm_xr
    after: t2_island_tr
    for: 5.4s
  t2_broken_rail_warns:
    when: NOT (t2_west_ez <= 110.0 AND t2_east_ez <= 110.0)
    then: NOT elm_xr AND t2_alarm
  t2_outage_is_an_alarm:
    always: rack_ok OR t2_alarm
