# `wayside sim` checks these in every scan, `wayside prove` proves them for all inputs,
# and the running service raises an alarm if one breaks.
format: 1
rules:
  never_dry:
    description: The pump never runs without water.
    always: level_low OR NOT pump
    priority: high
  full_sump_is_pumped:
    description: A full sump starts the pump, unless it is inhibited.
    when: level_low AND level_high AND NOT inhibit
    within: 3s
    then: pump

  # These name `water`, a variable of plant.st, so the running service leaves them out.
  no_overflow:
    description: The sump never overflows. The proof assumes that nobody inhibits the pump.
    always: water < 100
    assume: NOT inhibit
  no_dry_running:
    description: The pump never runs with its intake out of the water.
    always: water > 5 OR NOT pump
