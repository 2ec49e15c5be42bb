format: 1
directions: [north, south]
tracks:
  southward:                              # runs through, as the single track over the bridge
    title: Southward main
    speed: {south: 25mph, north: 10mph}
    extent: [-4000ft, 4000ft]
    circuits:
      north_approach_tr: [-4000ft, -1100ft]
      north_os_tr: [-1100ft, -200ft]
      bridge_tr: [-200ft, 200ft]
      south_os_tr: [200ft, 1100ft]
  northward_north:
    title: Northward main
    speed: {north: 25mph, south: 10mph}
    extent: [-4000ft, -750ft]
    circuits:
      deck_north_tr: [-2900ft, -2650ft]
      deck_south_tr: [-2350ft, -2100ft]
      north_exit_tr: [-2100ft, -1100ft]
      north_os_tr: [-1100ft, -750ft]
  northward_south:
    title: Northward main
    speed: {north: 25mph, south: 10mph}
    extent: [750ft, 4000ft]
    circuits:
      south_os_tr: [750ft, 1100ft]
      south_approach_tr: [1100ft, 4000ft]
  plant:
    title: Coke plant
    speed: {north: 10mph, south: 10mph}
    extent: [-400ft, 572ft]
    circuits:
      south_os_tr: [270ft, 572ft]
switches:
  switch_6: {track: southward, branch: northward_north, at: -750ft, opens: north, lever: lever_6}
  switch_10: {track: southward, branch: plant, at: 572ft, opens: north, branch_when: normal, lever: lever_10}
  switch_12: {track: southward, branch: northward_south, at: 750ft, opens: south, lever: lever_12}
derails:
  switch_7: {track: southward, at: -1020ft, lever: lever_7}
  switch_8: {track: northward_north, at: -1020ft, lever: lever_8}
  switch_11: {track: plant, at: 350ft, lever: lever_11}
signals:
  signal_1:
    {track: southward, at: -1100ft, facing: south, proceed: signal_1_proceed, lever: lever_1,
     lamps: [{red: signal_1_top_red, green: signal_1_top_green},
             {red: signal_1_lower_red, yellow: signal_1_lower_yellow}]}
  signal_2:
    {track: northward_north, at: -1100ft, facing: south, proceed: signal_2_proceed, lever: lever_2,
     dwarf: true, lamps: [{purple: signal_2_purple, green: signal_2_green}]}
  signal_14:
    {track: plant, at: 270ft, facing: south, proceed: signal_14_proceed, lever: lever_14,
     dwarf: true, lamps: [{purple: signal_14_purple, green: signal_14_green}]}
  signal_15:
    {track: southward, at: 1100ft, facing: north, proceed: signal_15_proceed, lever: lever_15,
     dwarf: true, lamps: [{purple: signal_15_purple, green: signal_15_green}]}
  signal_16:
    {track: northward_south, at: 1100ft, facing: north, proceed: signal_16_proceed, lever: lever_16,
     lamps: [{red: signal_16_top_red, yellow: signal_16_top_yellow, green: signal_16_top_green},
             {red: signal_16_lower_red, yellow: signal_16_lower_yellow}]}
spans:
  span:
    extent: [-150ft, 150ft]
    tracks: southward
    travel: 40s
    seated: [rail_end_1_seated, rail_end_2_seated, rail_end_3_seated, rail_end_4_seated]
    lifted: [rail_end_1_lifted, rail_end_2_lifted, rail_end_3_lifted, rail_end_4_lifted]
    up: [span_up_a, span_up_b]
    release: uv
    locked: bridge_locked
    lever: lever_9
    lights: {red left: boat_east_red_left, red right: boat_east_red_right,
             green top: boat_east_green_top, green bottom: boat_east_green_bottom}
towerman:
  first: trap_reset
  routes:
    - {signal: signal_1, over: span, normal: [switch_6, switch_12], reverse: [switch_7, switch_10]}
    - {signal: signal_2, over: span, normal: switch_12, reverse: [switch_6, switch_8, switch_10]}
    - {signal: signal_14, normal: [switch_10, switch_12], reverse: switch_11}
    - {signal: signal_15, normal: [switch_10, switch_12], reverse: switch_11}
    - {signal: signal_15, over: span, normal: switch_12, reverse: [switch_6, switch_8, switch_10]}
    - {signal: signal_16, over: span, reverse: [switch_6, switch_8, switch_10, switch_12]}
traffic:
  every: 5min
  boat_every: 15min
  trains:
    - {track: southward, direction: south, length: 1500ft}
    - {track: northward_south, direction: north, length: 1200ft}
    - {track: plant, direction: south, length: 300ft}
panel:
  lamps:
    - {tag: uv, label: UV}
    - {tag: nsr, label: NSR}
    - {tag: rsr, label: RSR}
    - {tag: bridge_locked, label: Bridge locked, colour: green}
    - {tag: main.southward.inside, label: Southward train in route, colour: red}
    - {tag: main.northward.inside, label: Northward train in route, colour: red}
    - {tag: train_vanished, label: Train vanished, colour: yellow}
    - {tag: trap_lamp, label: Steel deck occupied, colour: red}
    - {tag: main.deck.unswept, label: Steel deck not swept, colour: yellow}
  boards:
    - title: Lever frame
      message: refusal
      levers:
        - {label: "1", caption: Southward home, colour: red, state: lever_1, normal: lever_1_normal, reverse: lever_1_reverse,
           lamps: [{tag: lever_1_lamp, label: Clear, colour: green}, {tag: signal_1.timing, label: Timing, colour: red}]}
        - {label: "2", caption: Southward dwarf, colour: red, state: lever_2, normal: lever_2_normal, reverse: lever_2_reverse,
           lamps: [{tag: lever_2_lamp, label: Clear, colour: green}, {tag: signal_2.timing, label: Timing, colour: red}]}
        - {label: "3", caption: Spare}
        - {label: "4", caption: Spare}
        - {label: "5", caption: Spare}
        - {label: "6", caption: North switch, colour: black, state: lever_6, normal: lever_6_normal, reverse: lever_6_reverse,
           lamps: [{tag: switch_6.agrees, label: Open, lit_when: false, colour: yellow}]}
        - {label: "7", caption: Derail, colour: black, state: lever_7, normal: lever_7_normal, reverse: lever_7_reverse,
           lamps: [{tag: switch_7.agrees, label: Open, lit_when: false, colour: yellow}]}
        - {label: "8", caption: Derail, colour: black, state: lever_8, normal: lever_8_normal, reverse: lever_8_reverse,
           lamps: [{tag: switch_8.agrees, label: Open, lit_when: false, colour: yellow}]}
        - {label: "9", caption: Bridge master, colour: blue, state: lever_9, normal: lever_9_normal, reverse: lever_9_reverse,
           lamps: [{tag: uv, label: UV}]}
        - {label: "10", caption: Plant switch, colour: black, state: lever_10, normal: lever_10_normal, reverse: lever_10_reverse,
           lamps: [{tag: switch_10.agrees, label: Open, lit_when: false, colour: yellow}]}
        - {label: "11", caption: Plant derail, colour: black, state: lever_11, normal: lever_11_normal, reverse: lever_11_reverse,
           lamps: [{tag: switch_11.agrees, label: Open, lit_when: false, colour: yellow}]}
        - {label: "12", caption: South switch, colour: black, state: lever_12, normal: lever_12_normal, reverse: lever_12_reverse,
           lamps: [{tag: switch_12.agrees, label: Open, lit_when: false, colour: yellow}]}
        - {label: "13", caption: Spare}
        - {label: "14", caption: Plant dwarf, colour: red, state: lever_14, normal: lever_14_normal, reverse: lever_14_reverse,
           lamps: [{tag: lever_14_lamp, label: Clear, colour: green}, {tag: signal_14.timing, label: Timing, colour: red}]}
        - {label: "15", caption: Northward dwarf, colour: red, state: lever_15, normal: lever_15_normal, reverse: lever_15_reverse,
           lamps: [{tag: lever_15_lamp, label: Clear, colour: green}, {tag: signal_15.timing, label: Timing, colour: red}]}
        - {label: "16", caption: Northward home, colour: red, state: lever_16, normal: lever_16_normal, reverse: lever_16_reverse,
           lamps: [{tag: lever_16_lamp, label: Clear, colour: green}, {tag: signal_16.timing, label: Timing, colour: red}]}
      buttons: {Release trap circuit: trap_reset, Release route: route_reset}
    - title: Boat signals
      lamps:
        - {tag: span_up, label: Span fully up, colour: green}
        - {tag: main.height.doubted, label: Height not proved, colour: yellow}
        - {tag: repeater_east_red_left, label: East left, colour: red}
        - {tag: repeater_east_red_right, label: East right, colour: red}
        - {tag: repeater_east_green_top, label: East top, colour: green}
        - {tag: repeater_east_green_bottom, label: East bottom, colour: green}
        - {tag: repeater_west_red_left, label: West left, colour: red}
        - {tag: repeater_west_red_right, label: West right, colour: red}
        - {tag: repeater_west_green_top, label: West top, colour: green}
        - {tag: repeater_west_green_bottom, label: West bottom, colour: green}
      levers:
        - {label: Boats, command: boat_signal, positions: ["Off", Red, Green]}
