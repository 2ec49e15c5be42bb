# `wayside sim` checks these in every scan, `wayside prove` proves them for all inputs,
# and the running service raises an alarm if one breaks.
format: 1
rules:
  never_dry:
    description: The pump never runs without water.
    always: level_low OR NOT pump
  full_sump_is_pumped:
    description: A full sump starts the pump, unless it is inhibited.
    when: level_low AND level_high AND NOT inhibit
    within: 3s
    then: pump
