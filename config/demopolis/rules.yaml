format: 1
rules:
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
