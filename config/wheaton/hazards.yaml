format: 1
accepted:
  - event: stalled
    target: [west, wheaton, hale, hale_sidewalk, main_st, main_st_sidewalk, cross, washington, chase, president, college]
    effect: late_gates
    reason: >-
      The gates fall by their own weight, and no logic can move one that has stalled. The lamps and the bell still give
      the full warning, and the street's gate alarm calls the maintainer.
  - event: stuck_true
    target: [t1_231dc_tr, t2_231dc_tr, t3_231dc_tr]
    effect: [short_warning, short_restart, late_gates, gate_rises]
    where: west
    reason: >-
      Requirements 6 and 11 leave West street open for a train that stays in DB, until it enters DC. If DC never
      detects, a train that runs on reads the same as one that has stopped on Hale street. The warning then starts at
      the next circuit, 455 ft from the road. Only a regular shunt test of DC guards against this.
