# For each street: C4, rule 2 and C2 (the gates fall neither sooner nor later than 5 s), and C3.
format: 1
priority: high
rules:
  # C1 and C10. A steady train has 20 s of warning, whatever is pressed, and even if it shunts late.
  west_least_warning: {train: {at: west, steady: true}, after: NOT west_xr, for: 20s}
  wheaton_least_warning: {train: {at: wheaton, steady: true}, after: NOT wheaton_xr, for: 20s}
  hale_least_warning: {train: {at: hale, steady: true}, after: NOT hale_xr, for: 20s}
  main_st_least_warning: {train: {at: main_st, steady: true}, after: NOT main_st_xr, for: 20s}
  cross_least_warning: {train: {at: cross, steady: true}, after: NOT cross_xr, for: 20s}
  washington_least_warning: {train: {at: washington, steady: true}, after: NOT washington_xr, for: 20s}
  chase_least_warning: {train: {at: chase, steady: true}, after: NOT chase_xr, for: 20s}
  president_least_warning: {train: {at: president, steady: true}, after: NOT president_xr, for: 20s}
  college_least_warning: {train: {at: college, steady: true}, after: NOT college_xr, for: 20s}

  west_island_warns:
    only: west_xr
    after: t1_west_island_tr AND t2_west_island_tr AND t3_west_island_tr AND cae1_west_island_tr AND cae2_west_island_tr
  west_lights_before_gates:
    only: PREV(west_gate_hold) AND NOT west_gate_hold
    after: NOT west_xr AND (west_lamp_a OR west_lamp_b)
    for: 5s
  west_gates_follow: {when: NOT west_xr, within: 5s, then: NOT west_gate_hold}
  west_lights_until_up: {when: NOT west_gate_up, then: west_lamp_a XOR west_lamp_b}

  wheaton_island_warns:
    only: wheaton_xr
    after: t1_wheaton_island_tr AND t2_wheaton_island_tr AND t3_wheaton_island_tr AND cae1_wheaton_island_tr AND cae2_wheaton_island_tr
  wheaton_lights_before_gates:
    only: PREV(wheaton_gate_hold) AND NOT wheaton_gate_hold
    after: NOT wheaton_xr AND (wheaton_lamp_a OR wheaton_lamp_b)
    for: 5s
  wheaton_gates_follow: {when: NOT wheaton_xr, within: 5s, then: NOT wheaton_gate_hold}
  wheaton_lights_until_up: {when: NOT wheaton_gate_up, then: wheaton_lamp_a XOR wheaton_lamp_b}

  hale_island_warns:
    only: hale_xr
    after: t1_231db_tr AND t2_231db_tr AND t3_231db_tr AND cae1_hale_island_tr AND cae2_hale_island_tr
  hale_lights_before_gates:
    only: PREV(hale_gate_hold) AND NOT hale_gate_hold
    after: NOT hale_xr AND (hale_lamp_a OR hale_lamp_b)
    for: 5s
  hale_gates_follow: {when: NOT hale_xr, within: 5s, then: NOT hale_gate_hold}
  hale_lights_until_up: {when: NOT hale_gate_up, then: hale_lamp_a XOR hale_lamp_b}

  main_st_island_warns:
    only: main_st_xr
    after: t1_231d_tr AND t2_231d_tr AND t3_231d_tr AND cae1_main_st_island_tr AND cae2_main_st_island_tr
  main_st_lights_before_gates:
    only: PREV(main_st_gate_hold) AND NOT main_st_gate_hold
    after: NOT main_st_xr AND (main_st_lamp_a OR main_st_lamp_b)
    for: 5s
  main_st_gates_follow: {when: NOT main_st_xr, within: 5s, then: NOT main_st_gate_hold}
  main_st_lights_until_up: {when: NOT main_st_gate_up, then: main_st_lamp_a XOR main_st_lamp_b}

  cross_island_warns:
    only: cross_xr
    after: t1_231cb_tr AND t2_231cb_tr AND t3_231cb_tr AND cae1_cross_island_tr AND cae2_cross_island_tr
  cross_lights_before_gates:
    only: PREV(cross_gate_hold) AND NOT cross_gate_hold
    after: NOT cross_xr AND (cross_lamp_a OR cross_lamp_b)
    for: 5s
  cross_gates_follow: {when: NOT cross_xr, within: 5s, then: NOT cross_gate_hold}
  cross_lights_until_up: {when: NOT cross_gate_up, then: cross_lamp_a XOR cross_lamp_b}

  washington_island_warns:
    only: washington_xr
    after: t1_washington_island_tr AND t2_washington_island_tr AND t3_washington_island_tr
  washington_lights_before_gates:
    only: PREV(washington_gate_hold) AND NOT washington_gate_hold
    after: NOT washington_xr AND (washington_lamp_a OR washington_lamp_b)
    for: 5s
  washington_gates_follow: {when: NOT washington_xr, within: 5s, then: NOT washington_gate_hold}
  washington_lights_until_up: {when: NOT washington_gate_up, then: washington_lamp_a XOR washington_lamp_b}

  chase_island_warns:
    only: chase_xr
    after: t1_chase_island_tr AND t2_chase_island_tr AND t3_chase_island_tr
  chase_lights_before_gates:
    only: PREV(chase_gate_hold) AND NOT chase_gate_hold
    after: NOT chase_xr AND (chase_lamp_a OR chase_lamp_b)
    for: 5s
  chase_gates_follow: {when: NOT chase_xr, within: 5s, then: NOT chase_gate_hold}
  chase_lights_until_up: {when: NOT chase_gate_up, then: chase_lamp_a XOR chase_lamp_b}

  president_island_warns:
    only: president_xr
    after: t1_president_island_tr AND t2_president_island_tr AND t3_president_island_tr
  president_lights_before_gates:
    only: PREV(president_gate_hold) AND NOT president_gate_hold
    after: NOT president_xr AND (president_lamp_a OR president_lamp_b)
    for: 5s
  president_gates_follow: {when: NOT president_xr, within: 5s, then: NOT president_gate_hold}
  president_lights_until_up: {when: NOT president_gate_up, then: president_lamp_a XOR president_lamp_b}

  college_island_warns:
    only: college_xr
    after: t1_college_island_tr AND t2_college_island_tr AND t3_college_island_tr
  college_lights_before_gates:
    only: PREV(college_gate_hold) AND NOT college_gate_hold
    after: NOT college_xr AND (college_lamp_a OR college_lamp_b)
    for: 5s
  college_gates_follow: {when: NOT college_xr, within: 5s, then: NOT college_gate_hold}
  college_lights_until_up: {when: NOT college_gate_up, then: college_lamp_a XOR college_lamp_b}
