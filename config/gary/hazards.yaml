format: 1
accepted:
  - event: stalled
    target: [fifth, taft, ninth, garfield, tenth, grant, eleventh, thirteenth, fifteenth, seventeenth, nineteenth,
             adams, washington, broadway, twentyfirst, virginia]
    effect: late_gates
    reason: >-
      The gates fall by their own weight, and no logic can move one that has stalled. The lamps and the bell still give
      the full warning, and the crossing's gate alarm calls the maintainer.
  - event: stalled
    target: broadway
    effect: gate_rises
    where: broadway_exit
    reason: >-
      The north gate starts down with the entrance gates (requirement 8), before anyone can know that they will stall on
      the way. If it stayed down, it would shut in a vehicle that passed them. So it rises, with the lamps still flashing.
  - event: stuck_false
    target: broadway_gate_down
    effect: gate_rises
    where: broadway_exit
    reason: >-
      A down contact that stays open reads the same as entrance gates that have stalled, so the north gate rises. The
      entrance gates are down, the lamps flash, and the gate alarm calls the maintainer.
  - event: stuck_true
    target: [eb_fifth_island_tr, wb_fifth_island_tr]
    effect: open_under_train
    where: fifth
    reason: >-
      Fifth avenue's island is 360 ft long. If it sticks at clear under the tail of a slow train, it reads the same as
      a train that has gathered speed and left, and C7 then ends the warning within 8 s. The track relay is built to
      fail occupied.
  - event: stuck_true
    target: "*_tr"
    effect: short_restart
    reason: >-
      If a standing train goes on into a circuit that never detects it, it reads as if it were still standing. The
      warning then starts at the next circuit. Only a regular shunt test guards against this.
