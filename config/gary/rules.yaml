# For each crossing: C4 and rule 5, rule 1 and C2 (the gates fall neither sooner nor later than 5 s), and C3.
format: 1
priority: high
rules:
  # C1 and C10. A steady train has 20 s of warning, whatever is pressed, and even if it shunts late.
  clarke_least_warning: {train: {at: clarke, steady: true}, after: NOT clarke_xr, for: 20s}
  fifth_least_warning: {train: {at: fifth, steady: true}, after: NOT fifth_xr, for: 20s}
  taft_least_warning: {train: {at: taft, steady: true}, after: NOT taft_xr, for: 20s}
  ninth_least_warning: {train: {at: ninth, steady: true}, after: NOT ninth_xr, for: 20s}
  garfield_least_warning: {train: {at: garfield, steady: true}, after: NOT garfield_xr, for: 20s}
  tenth_least_warning: {train: {at: tenth, steady: true}, after: NOT tenth_xr, for: 20s}
  grant_least_warning: {train: {at: grant, steady: true}, after: NOT grant_xr, for: 20s}
  eleventh_least_warning: {train: {at: eleventh, steady: true}, after: NOT eleventh_xr, for: 20s}
  thirteenth_least_warning: {train: {at: thirteenth, steady: true}, after: NOT thirteenth_xr, for: 20s}
  fifteenth_least_warning: {train: {at: fifteenth, steady: true}, after: NOT fifteenth_xr, for: 20s}
  seventeenth_least_warning: {train: {at: seventeenth, steady: true}, after: NOT seventeenth_xr, for: 20s}
  jackson_st_least_warning: {train: {at: jackson_st, steady: true}, after: NOT jackson_st_xr, for: 20s}
  nineteenth_least_warning: {train: {at: nineteenth, steady: true}, after: NOT nineteenth_xr, for: 20s}
  adams_least_warning: {train: {at: adams, steady: true}, after: NOT adams_xr, for: 20s}
  washington_least_warning: {train: {at: washington, steady: true}, after: NOT washington_xr, for: 20s}
  broadway_least_warning: {train: {at: broadway, steady: true}, after: NOT broadway_xr, for: 20s}
  twentyfirst_least_warning: {train: {at: twentyfirst, steady: true}, after: NOT twentyfirst_xr, for: 20s}
  virginia_least_warning: {train: {at: virginia, steady: true}, after: NOT virginia_xr, for: 20s}

  clarke_island_warns: {only: clarke_xr, after: eb_clarke_island_tr AND wb_clarke_island_tr}
  clarke_lights: {when: NOT clarke_xr, then: clarke_lamp_a XOR clarke_lamp_b}

  fifth_island_warns: {only: fifth_xr, after: eb_fifth_island_tr AND wb_fifth_island_tr}
  fifth_lights_before_gates:
    only: PREV(fifth_gate_hold) AND NOT fifth_gate_hold
    after: NOT fifth_xr AND (fifth_lamp_a OR fifth_lamp_b)
    for: 5s
  fifth_gates_follow: {when: NOT fifth_xr, within: 5s, then: NOT fifth_gate_hold}
  fifth_lights_until_up: {when: NOT fifth_gate_up, then: fifth_lamp_a XOR fifth_lamp_b}

  taft_island_warns: {only: taft_xr, after: eb_taft_island_tr AND wb_taft_island_tr}
  taft_lights_before_gates:
    only: PREV(taft_gate_hold) AND NOT taft_gate_hold
    after: NOT taft_xr AND (taft_lamp_a OR taft_lamp_b)
    for: 5s
  taft_gates_follow: {when: NOT taft_xr, within: 5s, then: NOT taft_gate_hold}
  taft_lights_until_up: {when: NOT taft_gate_up, then: taft_lamp_a XOR taft_lamp_b}

  ninth_island_warns: {only: ninth_xr, after: eb_ninth_island_tr AND wb_ninth_island_tr}
  ninth_lights_before_gates:
    only: PREV(ninth_gate_hold) AND NOT ninth_gate_hold
    after: NOT ninth_xr AND (ninth_lamp_a OR ninth_lamp_b)
    for: 5s
  ninth_gates_follow: {when: NOT ninth_xr, within: 5s, then: NOT ninth_gate_hold}
  ninth_lights_until_up: {when: NOT ninth_gate_up, then: ninth_lamp_a XOR ninth_lamp_b}

  garfield_island_warns: {only: garfield_xr, after: eb_garfield_island_tr AND wb_garfield_island_tr}
  garfield_lights_before_gates:
    only: PREV(garfield_gate_hold) AND NOT garfield_gate_hold
    after: NOT garfield_xr AND (garfield_lamp_a OR garfield_lamp_b)
    for: 5s
  garfield_gates_follow: {when: NOT garfield_xr, within: 5s, then: NOT garfield_gate_hold}
  garfield_lights_until_up: {when: NOT garfield_gate_up, then: garfield_lamp_a XOR garfield_lamp_b}

  tenth_island_warns: {only: tenth_xr, after: eb_tenth_island_tr AND wb_tenth_island_tr}
  tenth_lights_before_gates:
    only: PREV(tenth_gate_hold) AND NOT tenth_gate_hold
    after: NOT tenth_xr AND (tenth_lamp_a OR tenth_lamp_b)
    for: 5s
  tenth_gates_follow: {when: NOT tenth_xr, within: 5s, then: NOT tenth_gate_hold}
  tenth_lights_until_up: {when: NOT tenth_gate_up, then: tenth_lamp_a XOR tenth_lamp_b}

  grant_island_warns: {only: grant_xr, after: eb_grant_island_tr AND wb_grant_island_tr}
  grant_lights_before_gates:
    only: PREV(grant_gate_hold) AND NOT grant_gate_hold
    after: NOT grant_xr AND (grant_lamp_a OR grant_lamp_b)
    for: 5s
  grant_gates_follow: {when: NOT grant_xr, within: 5s, then: NOT grant_gate_hold}
  grant_lights_until_up: {when: NOT grant_gate_up, then: grant_lamp_a XOR grant_lamp_b}

  eleventh_island_warns: {only: eleventh_xr, after: eb_eleventh_island_tr AND wb_eleventh_island_tr}
  eleventh_lights_before_gates:
    only: PREV(eleventh_gate_hold) AND NOT eleventh_gate_hold
    after: NOT eleventh_xr AND (eleventh_lamp_a OR eleventh_lamp_b)
    for: 5s
  eleventh_gates_follow: {when: NOT eleventh_xr, within: 5s, then: NOT eleventh_gate_hold}
  eleventh_lights_until_up: {when: NOT eleventh_gate_up, then: eleventh_lamp_a XOR eleventh_lamp_b}

  thirteenth_island_warns: {only: thirteenth_xr, after: eb_thirteenth_island_tr AND wb_thirteenth_island_tr}
  thirteenth_lights_before_gates:
    only: PREV(thirteenth_gate_hold) AND NOT thirteenth_gate_hold
    after: NOT thirteenth_xr AND (thirteenth_lamp_a OR thirteenth_lamp_b)
    for: 5s
  thirteenth_gates_follow: {when: NOT thirteenth_xr, within: 5s, then: NOT thirteenth_gate_hold}
  thirteenth_lights_until_up: {when: NOT thirteenth_gate_up, then: thirteenth_lamp_a XOR thirteenth_lamp_b}

  fifteenth_island_warns: {only: fifteenth_xr, after: eb_fifteenth_island_tr AND wb_fifteenth_island_tr}
  fifteenth_lights_before_gates:
    only: PREV(fifteenth_gate_hold) AND NOT fifteenth_gate_hold
    after: NOT fifteenth_xr AND (fifteenth_lamp_a OR fifteenth_lamp_b)
    for: 5s
  fifteenth_gates_follow: {when: NOT fifteenth_xr, within: 5s, then: NOT fifteenth_gate_hold}
  fifteenth_lights_until_up: {when: NOT fifteenth_gate_up, then: fifteenth_lamp_a XOR fifteenth_lamp_b}

  seventeenth_island_warns: {only: seventeenth_xr, after: eb_seventeenth_island_tr AND wb_seventeenth_island_tr}
  seventeenth_lights_before_gates:
    only: PREV(seventeenth_gate_hold) AND NOT seventeenth_gate_hold
    after: NOT seventeenth_xr AND (seventeenth_lamp_a OR seventeenth_lamp_b)
    for: 5s
  seventeenth_gates_follow: {when: NOT seventeenth_xr, within: 5s, then: NOT seventeenth_gate_hold}
  seventeenth_lights_until_up: {when: NOT seventeenth_gate_up, then: seventeenth_lamp_a XOR seventeenth_lamp_b}

  jackson_st_island_warns: {only: jackson_st_xr, after: eb_jackson_st_island_tr AND wb_jackson_st_island_tr}
  jackson_st_lights: {when: NOT jackson_st_xr, then: jackson_st_lamp_a XOR jackson_st_lamp_b}

  nineteenth_island_warns: {only: nineteenth_xr, after: eb_nineteenth_island_tr AND wb_nineteenth_island_tr}
  nineteenth_lights_before_gates:
    only: PREV(nineteenth_gate_hold) AND NOT nineteenth_gate_hold
    after: NOT nineteenth_xr AND (nineteenth_lamp_a OR nineteenth_lamp_b)
    for: 5s
  nineteenth_gates_follow: {when: NOT nineteenth_xr, within: 5s, then: NOT nineteenth_gate_hold}
  nineteenth_lights_until_up: {when: NOT nineteenth_gate_up, then: nineteenth_lamp_a XOR nineteenth_lamp_b}

  adams_island_warns: {only: adams_xr, after: eb_adams_island_tr AND wb_adams_island_tr}
  adams_lights_before_gates:
    only: PREV(adams_gate_hold) AND NOT adams_gate_hold
    after: NOT adams_xr AND (adams_lamp_a OR adams_lamp_b)
    for: 5s
  adams_gates_follow: {when: NOT adams_xr, within: 5s, then: NOT adams_gate_hold}
  adams_lights_until_up: {when: NOT adams_gate_up, then: adams_lamp_a XOR adams_lamp_b}

  washington_island_warns: {only: washington_xr, after: eb_washington_island_tr AND wb_washington_island_tr}
  washington_lights_before_gates:
    only: PREV(washington_gate_hold) AND NOT washington_gate_hold
    after: NOT washington_xr AND (washington_lamp_a OR washington_lamp_b)
    for: 5s
  washington_gates_follow: {when: NOT washington_xr, within: 5s, then: NOT washington_gate_hold}
  washington_lights_until_up: {when: NOT washington_gate_up, then: washington_lamp_a XOR washington_lamp_b}

  broadway_island_warns: {only: broadway_xr, after: eb_broadway_island_tr AND wb_broadway_island_tr}
  broadway_lights_before_gates:
    only: PREV(broadway_gate_hold) AND NOT broadway_gate_hold
    after: NOT broadway_xr AND (broadway_lamp_a OR broadway_lamp_b)
    for: 5s
  broadway_gates_follow: {when: NOT broadway_xr, within: 5s, then: NOT broadway_gate_hold}
  broadway_lights_until_up: {when: NOT broadway_gate_up, then: broadway_lamp_a XOR broadway_lamp_b}

  twentyfirst_island_warns: {only: twentyfirst_xr, after: eb_twentyfirst_island_tr AND wb_twentyfirst_island_tr}
  twentyfirst_lights_before_gates:
    only: PREV(twentyfirst_gate_hold) AND NOT twentyfirst_gate_hold
    after: NOT twentyfirst_xr AND (twentyfirst_lamp_a OR twentyfirst_lamp_b)
    for: 5s
  twentyfirst_gates_follow: {when: NOT twentyfirst_xr, within: 5s, then: NOT twentyfirst_gate_hold}
  twentyfirst_lights_until_up: {when: NOT twentyfirst_gate_up, then: twentyfirst_lamp_a XOR twentyfirst_lamp_b}

  virginia_island_warns: {only: virginia_xr, after: eb_virginia_island_tr AND wb_virginia_island_tr}
  virginia_lights_before_gates:
    only: PREV(virginia_gate_hold) AND NOT virginia_gate_hold
    after: NOT virginia_xr AND (virginia_lamp_a OR virginia_lamp_b)
    for: 5s
  virginia_gates_follow: {when: NOT virginia_xr, within: 5s, then: NOT virginia_gate_hold}
  virginia_lights_until_up: {when: NOT virginia_gate_up, then: virginia_lamp_a XOR virginia_lamp_b}

  # The leaving gates, which have controls of their own.
  fifth_lights_before_exit_gate:
    only: PREV(fifth_exit_gate_hold) AND NOT fifth_exit_gate_hold
    after: NOT fifth_gate_hold
  broadway_lights_before_exit_gate:
    only: PREV(broadway_exit_gate_hold) AND NOT broadway_exit_gate_hold
    after: NOT broadway_gate_hold
  exit_gates_rise_with_the_others:
    always: (fifth_exit_gate_hold OR NOT fifth_gate_hold) AND (broadway_exit_gate_hold OR NOT broadway_gate_hold)
  exit_gates_fail_up: {when: NOT rack_ok, then: fifth_exit_gate_hold AND broadway_exit_gate_hold}
  fifth_shuts_nobody_in: {when: NOT fifth_gate_down AND NOT fifth_gate_hold, within: 18s, then: fifth_exit_gate_hold}
  broadway_shuts_nobody_in:
    when: NOT broadway_gate_down AND NOT broadway_gate_hold
    within: 18s
    then: broadway_exit_gate_hold
  retard_lifts_nothing:
    when: PREV(NOT broadway_exit_gate_hold) AND NOT broadway_gate_hold AND broadway_gate_down AND rack_ok
    then: NOT broadway_exit_gate_hold

  # Rule 11 and C4. Manual control never covers a Wabash train that may be on the road.
  taft_wabash_island_warns: {only: taft_xr, after: taft_wabash_clear OR taft_wabash_off_road}

  # Rule 9. A home signal never shows proceed to a train that its crossings ignore.
  eb_home_hides_no_train: {only: tolleston_eb_home_permit, after: main.eb_home.HOLDS_AT = 0 AND rack_ok}
  wb_home_hides_no_train: {only: tolleston_wb_home_permit, after: main.wb_home.HOLDS_AT = 0 AND rack_ok}

  # Rule 6. With no train and no test, only the lever of the panel in control starts a crossing.
  # Only its buttons raise one.
  thirteenth_idle_panel_starts_nothing:
    when: >-
      NOT SEL(bwy_transfer, ave17_thirteenth_lower, bwy_thirteenth_lower) AND NOT thirteenth_test
      AND main.thirteenth.eb_track.CLEAR AND main.thirteenth.wb_track.CLEAR
    then: thirteenth_xr
  thirteenth_idle_panel_raises_nothing:
    always: >-
      (NOT main.thirteenth.eb_track.RAISE OR SEL(bwy_transfer, ave17_thirteenth_eb_raise, bwy_thirteenth_eb_raise))
      AND (NOT main.thirteenth.wb_track.RAISE OR SEL(bwy_transfer, ave17_thirteenth_wb_raise, bwy_thirteenth_wb_raise))
  fifteenth_idle_panel_starts_nothing:
    when: >-
      NOT SEL(bwy_transfer, ave17_fifteenth_lower, bwy_fifteenth_lower) AND NOT fifteenth_test
      AND main.fifteenth.eb_track.CLEAR AND main.fifteenth.wb_track.CLEAR
    then: fifteenth_xr
  fifteenth_idle_panel_raises_nothing:
    always: >-
      (NOT main.fifteenth.eb_track.RAISE OR SEL(bwy_transfer, ave17_fifteenth_eb_raise, bwy_fifteenth_eb_raise))
      AND (NOT main.fifteenth.wb_track.RAISE OR SEL(bwy_transfer, ave17_fifteenth_wb_raise, bwy_fifteenth_wb_raise))
  seventeenth_idle_panel_starts_nothing:
    when: >-
      NOT SEL(bwy_transfer, ave17_seventeenth_lower, bwy_seventeenth_lower) AND NOT seventeenth_test
      AND main.seventeenth.eb_track.CLEAR AND main.seventeenth.wb_track.CLEAR
    then: seventeenth_xr
  seventeenth_idle_panel_raises_nothing:
    always: >-
      (NOT main.seventeenth.eb_track.RAISE OR SEL(bwy_transfer, ave17_seventeenth_eb_raise, bwy_seventeenth_eb_raise))
      AND (NOT main.seventeenth.wb_track.RAISE OR SEL(bwy_transfer, ave17_seventeenth_wb_raise, bwy_seventeenth_wb_raise))
  jackson_st_idle_panel_starts_nothing:
    when: >-
      NOT SEL(bwy_transfer, ave17_jackson_st_lower, bwy_jackson_st_lower) AND NOT jackson_st_test
      AND main.jackson_st.eb_track.CLEAR AND main.jackson_st.wb_track.CLEAR
    then: jackson_st_xr
  jackson_st_idle_panel_raises_nothing:
    always: >-
      (NOT main.jackson_st.eb_track.RAISE OR SEL(bwy_transfer, ave17_jackson_st_eb_raise, bwy_jackson_st_eb_raise))
      AND (NOT main.jackson_st.wb_track.RAISE OR SEL(bwy_transfer, ave17_jackson_st_wb_raise, bwy_jackson_st_wb_raise))
  nineteenth_idle_panel_starts_nothing:
    when: >-
      NOT SEL(bwy_transfer, ave17_nineteenth_lower, bwy_nineteenth_lower) AND NOT nineteenth_test
      AND main.nineteenth.eb_track.CLEAR AND main.nineteenth.wb_track.CLEAR
    then: nineteenth_xr
  nineteenth_idle_panel_raises_nothing:
    always: >-
      (NOT main.nineteenth.eb_track.RAISE OR SEL(bwy_transfer, ave17_nineteenth_eb_raise, bwy_nineteenth_eb_raise))
      AND (NOT main.nineteenth.wb_track.RAISE OR SEL(bwy_transfer, ave17_nineteenth_wb_raise, bwy_nineteenth_wb_raise))
