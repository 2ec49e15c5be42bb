format: 1
priority: high
rules:
  span_seated_for_trains:
    description: A train that obeys its signals finds the span seated, and nothing lifts it until the train is off it.
    train: {at: span}
    then: span_seated AND NOT span_raise
  green_only_when_seated:
    description: No signal is green unless the span is proved seated.
    when: home_north_green OR home_south_green
    then: span_seated AND NOT span_up AND NOT span_raise AND NOT span_lower
  green_only_when_clear:
    description: No signal is green until the bridge circuit has been clear for longer than a loss of shunt.
    only: home_north_green OR home_south_green
    after: bridge_tr
    for: 5s
  one_green:
    description: The two home signals are never green together.
    always: NOT (home_north_green AND home_south_green)
  red_for_maintenance:
    description: The signals stay red while a gang has the span.
    when: maintenance
    then: NOT home_north_green AND NOT home_south_green
  river_warned:
    description: Maintenance control aside, the span is lowered only six minutes after the river lost its green lights.
    only: span_lower AND NOT maintenance
    after: NOT nav_green
    for: 6min
  sirens_first:
    description: Maintenance control aside, the sirens sound for six minutes before the span first starts down.
    only: span_lower AND NOT maintenance
    after: siren OR closing
    for: 6min
  channel_clear:
    description: The span is lowered only while the beam is on and whole.
    when: span_lower
    then: beam_on AND beam_clear
  stuck_beam_holds_the_span:
    description: The span is not lowered while the cell is known to read clear with its lamp off.
    when: beam_alarm
    then: NOT span_lower
  no_raising_under_a_train:
    description: The span is raised only once the bridge circuit has been clear for longer than a loss of shunt.
    only: span_raise
    after: bridge_tr
    for: 5s
  one_way:
    description: The span is never driven both ways.
    always: NOT (span_lower AND span_raise)
  river_green_only_when_up:
    description: Boats see green only while the span is fully up and at rest.
    when: nav_green
    then: span_up AND NOT span_seated AND NOT span_lower AND NOT nav_yellow AND NOT nav_red
  detector_one_way:
    description: The boat detector's motor is never driven both ways.
    always: NOT (detector_up AND detector_down)
  outage_is_safe:
    description: While the bridge's device cannot be read, nothing moves, and neither a train nor a boat has a green light.
    when: NOT bridge_ok
    then: NOT (span_raise OR span_lower OR home_north_green OR home_south_green OR nav_green OR nav_yellow OR siren)
  motor_needs_power:
    description: The motor outputs stay off through a power failure.
    when: NOT ac_power_on
    then: NOT span_raise AND NOT span_lower
  tone_only_without_power:
    description: The dispatcher hears no tone while the power is on.
    always: NOT (os_tone AND ac_power_on)
  yellow_is_the_warning:
    description: The river lights show yellow only while the sirens sound, and never together with red.
    when: nav_yellow
    then: siren AND NOT nav_red
  sirens_are_for_trains:
    description: The sirens sound only for a train or a trainman. They are silent under maintenance and in the descent.
    when: siren
    then: (main.north.waiting OR main.south.waiting) AND NOT maintenance AND NOT span_lower AND NOT nav_green
  green_faces_a_train:
    description: A signal clears only for a train that has been counted on its own side.
    always: (main.north.waiting OR NOT home_north_green) AND (main.south.waiting OR NOT home_south_green)
  lower_button_has_priority:
    description: Either lower button takes the span for maintenance, even if a raise button is held.
    when: mw_lower_north OR mw_lower_south
    then: maintenance AND NOT nav_green
  either_raise_button_hands_back:
    description: The raise button at either end cancels maintenance.
    when: (mw_raise_north OR mw_raise_south) AND NOT mw_lower_north AND NOT mw_lower_south
    then: NOT maintenance
  no_raising_straight_after_an_outage:
    description: After a restart or an outage, the span is raised only once the field has been read for 5.5 s.
    only: span_raise
    after: bridge_ok
    for: 5.5s
  direction_turns_safely:
    description: The direction turns only for a waiting train, and when no train can still be acting on the other signal.
    when: main.southward <> PREV(main.southward)
    then: called AND NOT PREV(main.signal_lock.locked) AND NOT main.train.proved
