# Positions are east of the depot. The logic takes its joints, roads and speed limits from here.
format: 1
directions: [west, east]
gates: {fall: 12s, rise: 8s}
rest: {ac_power_on: true, fifth_wabash_clear: true, taft_wabash_clear: true, garfield_mc_clear: true}

tracks:
  eb:
    title: Eastward main
    speed: {east: 70mph, west: 20mph}
    circuits:
      eb_01_tr: [-11600ft, -10850ft]
      eb_02_tr: [-10850ft, -10050ft]
      eb_03_tr: [-10050ft, -7500ft]
      eb_04_tr: [-7500ft, -6602ft]
      eb_clarke_island_tr: [-6602ft, -6492ft]
      eb_06_tr: [-6492ft, -5600ft]
      eb_07_tr: [-5600ft, -4050ft]
      eb_08_tr: [-4050ft, -3040ft]
      eb_09_tr: [-3040ft, -1855ft]
      eb_10_tr: [-1855ft, -700ft]
      eb_11_tr: [-700ft, 215ft]
      eb_12_tr: [215ft, 570ft]
      eb_fifth_island_tr: [570ft, 930ft]
      eb_14_tr: [930ft, 1595ft]
      eb_taft_island_tr: [1595ft, 1705ft]
      eb_16_tr: [1705ft, 2285ft]
      eb_17_tr: [2285ft, 2975ft]
      eb_18_tr: [2975ft, 3300ft]
      eb_19_tr: [3300ft, 3665ft]
      eb_ninth_island_tr: [3665ft, 3775ft]
      eb_21_tr: [3775ft, 4355ft]
      eb_garfield_island_tr: [4355ft, 4465ft]
      eb_23_tr: [4465ft, 5045ft]
      eb_tenth_island_tr: [5045ft, 5155ft]
      eb_25_tr: [5155ft, 5735ft]
      eb_grant_island_tr: [5735ft, 5845ft]
      eb_27_tr: [5845ft, 6425ft]
      eb_eleventh_island_tr: [6425ft, 6535ft]
      eb_29_tr: [6535ft, 6900ft]
      eb_30_tr: [6900ft, 7170ft]
      eb_31_tr: [7170ft, 7805ft]
      eb_thirteenth_island_tr: [7805ft, 7915ft]
      eb_33_tr: [7915ft, 8495ft]
      eb_fifteenth_island_tr: [8495ft, 8605ft]
      eb_35_tr: [8605ft, 9185ft]
      eb_seventeenth_island_tr: [9185ft, 9295ft]
      eb_37_tr: [9295ft, 9875ft]
      eb_jackson_st_island_tr: [9875ft, 9985ft]
      eb_39_tr: [9985ft, 10565ft]
      eb_nineteenth_island_tr: [10565ft, 10675ft]
      eb_41_tr: [10675ft, 11255ft]
      eb_adams_island_tr: [11255ft, 11365ft]
      eb_43_tr: [11365ft, 11945ft]
      eb_washington_island_tr: [11945ft, 12055ft]
      eb_45_tr: [12055ft, 12635ft]
      eb_broadway_island_tr: [12635ft, 12745ft]
      eb_47_tr: [12745ft, 13325ft]
      eb_twentyfirst_island_tr: [13325ft, 13435ft]
      eb_49_tr: [13435ft, 14070ft]
      eb_50_tr: [14070ft, 14705ft]
      eb_virginia_island_tr: [14705ft, 14815ft]
      eb_52_tr: [14815ft, 15505ft]
      eb_53_tr: [15505ft, 16195ft]
      eb_54_tr: [16195ft, 16885ft]
      eb_55_tr: [16885ft, 18265ft]
      eb_56_tr: [18265ft, 19000ft]
      eb_57_tr: [19000ft, 19700ft]
  wb:
    title: Westward main
    speed: {east: 20mph, west: 70mph}
    circuits:
      wb_01_tr: [-11600ft, -10850ft]
      wb_02_tr: [-10850ft, -10050ft]
      wb_03_tr: [-10050ft, -7500ft]
      wb_04_tr: [-7500ft, -6602ft]
      wb_clarke_island_tr: [-6602ft, -6492ft]
      wb_06_tr: [-6492ft, -5600ft]
      wb_07_tr: [-5600ft, -4050ft]
      wb_08_tr: [-4050ft, -3040ft]
      wb_09_tr: [-3040ft, -1855ft]
      wb_10_tr: [-1855ft, -700ft]
      wb_11_tr: [-700ft, 215ft]
      wb_12_tr: [215ft, 570ft]
      wb_fifth_island_tr: [570ft, 930ft]
      wb_14_tr: [930ft, 1595ft]
      wb_taft_island_tr: [1595ft, 1705ft]
      wb_16_tr: [1705ft, 2285ft]
      wb_17_tr: [2285ft, 2975ft]
      wb_18_tr: [2975ft, 3300ft]
      wb_19_tr: [3300ft, 3665ft]
      wb_ninth_island_tr: [3665ft, 3775ft]
      wb_21_tr: [3775ft, 4355ft]
      wb_garfield_island_tr: [4355ft, 4465ft]
      wb_23_tr: [4465ft, 5045ft]
      wb_tenth_island_tr: [5045ft, 5155ft]
      wb_25_tr: [5155ft, 5735ft]
      wb_grant_island_tr: [5735ft, 5845ft]
      wb_27_tr: [5845ft, 6425ft]
      wb_eleventh_island_tr: [6425ft, 6535ft]
      wb_29_tr: [6535ft, 6900ft]
      wb_30_tr: [6900ft, 7170ft]
      wb_31_tr: [7170ft, 7805ft]
      wb_thirteenth_island_tr: [7805ft, 7915ft]
      wb_33_tr: [7915ft, 8495ft]
      wb_fifteenth_island_tr: [8495ft, 8605ft]
      wb_35_tr: [8605ft, 9185ft]
      wb_seventeenth_island_tr: [9185ft, 9295ft]
      wb_37_tr: [9295ft, 9875ft]
      wb_jackson_st_island_tr: [9875ft, 9985ft]
      wb_39_tr: [9985ft, 10565ft]
      wb_nineteenth_island_tr: [10565ft, 10675ft]
      wb_41_tr: [10675ft, 11255ft]
      wb_adams_island_tr: [11255ft, 11365ft]
      wb_43_tr: [11365ft, 11945ft]
      wb_washington_island_tr: [11945ft, 12055ft]
      wb_45_tr: [12055ft, 12635ft]
      wb_broadway_island_tr: [12635ft, 12745ft]
      wb_47_tr: [12745ft, 13325ft]
      wb_twentyfirst_island_tr: [13325ft, 13435ft]
      wb_49_tr: [13435ft, 14070ft]
      wb_50_tr: [14070ft, 14705ft]
      wb_virginia_island_tr: [14705ft, 14815ft]
      wb_52_tr: [14815ft, 15505ft]
      wb_53_tr: [15505ft, 16195ft]
      wb_54_tr: [16195ft, 16885ft]
      wb_55_tr: [16885ft, 18265ft]
      wb_56_tr: [18265ft, 19000ft]
      wb_57_tr: [19000ft, 19700ft]

crossings:
  clarke: {title: Clarke Rd, road: [-6572ft, -6522ft]}
  fifth:
    title: Fifth Av
    road: [600ft, 900ft]
    warning: {min: 35s}
    extra_gates:
      fifth_exit: {fall: 12s, rise: 8s}
  taft: {title: Taft St, road: [1625ft, 1675ft]}
  ninth: {title: Ninth Av, road: [3695ft, 3745ft]}
  garfield: {title: Garfield St, road: [4385ft, 4435ft]}
  tenth: {title: Tenth Av, road: [5075ft, 5125ft]}
  grant: {title: Grant St, road: [5765ft, 5815ft]}
  eleventh: {title: Eleventh Av, road: [6455ft, 6505ft]}
  thirteenth: {title: Thirteenth Av, road: [7835ft, 7885ft]}
  fifteenth: {title: Fifteenth Av, road: [8525ft, 8575ft]}
  seventeenth: {title: Seventeenth Av, road: [9215ft, 9265ft]}
  jackson_st: {title: Jackson St, road: [9905ft, 9955ft]}
  nineteenth: {title: Nineteenth Av, road: [10595ft, 10645ft]}
  adams: {title: Adams St, road: [11285ft, 11335ft]}
  washington: {title: Washington St, road: [11975ft, 12025ft]}
  broadway:
    title: Broadway
    road: [12665ft, 12715ft]
    extra_gates:
      broadway_exit: {fall: 12s, rise: 8s}
  twentyfirst: {title: Twenty-first Av, road: [13355ft, 13405ft]}
  virginia: {title: Virginia St, road: [14735ft, 14785ft]}

# The interlocking works these signals and protects their routes. This site has only a contact in series with each.
signals:
  eb_home: {track: eb, at: &eb_home 3300ft, facing: east, proceed: tolleston_eb_home_permit, block: false}
  wb_home: {track: wb, at: &wb_home 6900ft, facing: west, proceed: tolleston_wb_home_permit, block: false}

platforms:
  depot: {at: [-400ft, 400ft], tracks: [eb, wb]}

traffic:
  first: 8s
  every: 120s
  trains:
    - {track: eb, direction: east, speed: 70mph, length: 1000ft}
    - {track: wb, direction: west, speed: 50mph, length: 3000ft}
    - {track: wb, direction: west, speed: 70mph, length: 800ft}
    - {track: eb, direction: east, speed: 45mph, length: 2500ft}

# Rule 7. Each lever has its crossing's red lamp and island lamp. Each board has the other circuits of its approaches.
panel:
  repeaters:
    - {label: EB home, track: eb, at: *eb_home, facing: east, at_stop: tolleston_eb_home_at_stop}
    - {label: WB home, track: wb, at: *wb_home, facing: west, at_stop: tolleston_wb_home_at_stop}
  boards:
    - title: Broadway
      lamps:
        - {tag: bwy_power_off_lamp, label: A.C. power off, colour: red}
        - {tag: eb_garfield_island_tr, label: EB 22, colour: yellow, lit_when: false}
        - {tag: eb_23_tr, label: EB 23, colour: yellow, lit_when: false}
        - {tag: eb_tenth_island_tr, label: EB 24, colour: yellow, lit_when: false}
        - {tag: eb_25_tr, label: EB 25, colour: yellow, lit_when: false}
        - {tag: eb_grant_island_tr, label: EB 26, colour: yellow, lit_when: false}
        - {tag: eb_27_tr, label: EB 27, colour: yellow, lit_when: false}
        - {tag: eb_eleventh_island_tr, label: EB 28, colour: yellow, lit_when: false}
        - {tag: eb_29_tr, label: EB 29, colour: yellow, lit_when: false}
        - {tag: eb_30_tr, label: EB 30, colour: yellow, lit_when: false}
        - {tag: eb_31_tr, label: EB 31, colour: yellow, lit_when: false}
        - {tag: eb_33_tr, label: EB 33, colour: yellow, lit_when: false}
        - {tag: eb_35_tr, label: EB 35, colour: yellow, lit_when: false}
        - {tag: eb_37_tr, label: EB 37, colour: yellow, lit_when: false}
        - {tag: eb_39_tr, label: EB 39, colour: yellow, lit_when: false}
        - {tag: eb_41_tr, label: EB 41, colour: yellow, lit_when: false}
        - {tag: eb_43_tr, label: EB 43, colour: yellow, lit_when: false}
        - {tag: eb_45_tr, label: EB 45, colour: yellow, lit_when: false}
        - {tag: eb_47_tr, label: EB 47, colour: yellow, lit_when: false}
        - {tag: eb_49_tr, label: EB 49, colour: yellow, lit_when: false}
        - {tag: eb_50_tr, label: EB 50, colour: yellow, lit_when: false}
        - {tag: eb_52_tr, label: EB 52, colour: yellow, lit_when: false}
        - {tag: eb_53_tr, label: EB 53, colour: yellow, lit_when: false}
        - {tag: wb_30_tr, label: WB 30, colour: yellow, lit_when: false}
        - {tag: wb_31_tr, label: WB 31, colour: yellow, lit_when: false}
        - {tag: wb_33_tr, label: WB 33, colour: yellow, lit_when: false}
        - {tag: wb_35_tr, label: WB 35, colour: yellow, lit_when: false}
        - {tag: wb_37_tr, label: WB 37, colour: yellow, lit_when: false}
        - {tag: wb_39_tr, label: WB 39, colour: yellow, lit_when: false}
        - {tag: wb_41_tr, label: WB 41, colour: yellow, lit_when: false}
        - {tag: wb_43_tr, label: WB 43, colour: yellow, lit_when: false}
        - {tag: wb_45_tr, label: WB 45, colour: yellow, lit_when: false}
        - {tag: wb_47_tr, label: WB 47, colour: yellow, lit_when: false}
        - {tag: wb_49_tr, label: WB 49, colour: yellow, lit_when: false}
        - {tag: wb_50_tr, label: WB 50, colour: yellow, lit_when: false}
        - {tag: wb_52_tr, label: WB 52, colour: yellow, lit_when: false}
        - {tag: wb_53_tr, label: WB 53, colour: yellow, lit_when: false}
        - {tag: wb_54_tr, label: WB 54, colour: yellow, lit_when: false}
        - {tag: wb_55_tr, label: WB 55, colour: yellow, lit_when: false}
      levers:
        - label: Thirteenth Av
          command: bwy_thirteenth_lower
          positions: [Up, Down]
          lamps: [{tag: thirteenth_lamp_a, label: Lights, colour: red}, {tag: main.thirteenth.on_island, label: Island, colour: yellow}]
          buttons: {Raise EB: bwy_thirteenth_eb_raise, Raise WB: bwy_thirteenth_wb_raise}
        - label: Fifteenth Av
          command: bwy_fifteenth_lower
          positions: [Up, Down]
          lamps: [{tag: fifteenth_lamp_a, label: Lights, colour: red}, {tag: main.fifteenth.on_island, label: Island, colour: yellow}]
          buttons: {Raise EB: bwy_fifteenth_eb_raise, Raise WB: bwy_fifteenth_wb_raise}
        - label: Seventeenth Av
          command: bwy_seventeenth_lower
          positions: [Up, Down]
          lamps: [{tag: seventeenth_lamp_a, label: Lights, colour: red}, {tag: main.seventeenth.on_island, label: Island, colour: yellow}]
          buttons: {Raise EB: bwy_seventeenth_eb_raise, Raise WB: bwy_seventeenth_wb_raise}
        - label: Jackson St
          command: bwy_jackson_st_lower
          positions: [Up, Down]
          lamps: [{tag: jackson_st_lamp_a, label: Lights, colour: red}, {tag: main.jackson_st.on_island, label: Island, colour: yellow}]
          buttons: {Raise EB: bwy_jackson_st_eb_raise, Raise WB: bwy_jackson_st_wb_raise}
        - label: Nineteenth Av
          command: bwy_nineteenth_lower
          positions: [Up, Down]
          lamps: [{tag: nineteenth_lamp_a, label: Lights, colour: red}, {tag: main.nineteenth.on_island, label: Island, colour: yellow}]
          buttons: {Raise EB: bwy_nineteenth_eb_raise, Raise WB: bwy_nineteenth_wb_raise}
        - label: Adams St
          command: bwy_adams_lower
          positions: [Up, Down]
          lamps: [{tag: adams_lamp_a, label: Lights, colour: red}, {tag: main.adams.on_island, label: Island, colour: yellow}]
          buttons: {Raise EB: bwy_adams_eb_raise, Raise WB: bwy_adams_wb_raise}
        - label: Washington St
          command: bwy_washington_lower
          positions: [Up, Down]
          lamps: [{tag: washington_lamp_a, label: Lights, colour: red}, {tag: main.washington.on_island, label: Island, colour: yellow}]
          buttons: {Raise EB: bwy_washington_eb_raise, Raise WB: bwy_washington_wb_raise}
        - label: Broadway
          command: bwy_broadway_lower
          positions: [Up, Down]
          lamps: [{tag: broadway_lamp_a, label: Lights, colour: red}, {tag: main.broadway.on_island, label: Island, colour: yellow}]
          buttons: {Raise EB: bwy_broadway_eb_raise, Raise WB: bwy_broadway_wb_raise}
        - label: Twenty-first Av
          command: bwy_twentyfirst_lower
          positions: [Up, Down]
          lamps: [{tag: twentyfirst_lamp_a, label: Lights, colour: red}, {tag: main.twentyfirst.on_island, label: Island, colour: yellow}]
          buttons: {Raise EB: bwy_twentyfirst_eb_raise, Raise WB: bwy_twentyfirst_wb_raise}
        - label: Virginia St
          command: bwy_virginia_lower
          positions: [Up, Down]
          lamps: [{tag: virginia_lamp_a, label: Lights, colour: red}, {tag: main.virginia.on_island, label: Island, colour: yellow}]
          buttons: {Raise EB: bwy_virginia_eb_raise, Raise WB: bwy_virginia_wb_raise}
        - {label: Transfer, command: bwy_transfer, positions: [17th Av, Broadway], colour: blue}
      buttons: {Hold north gate: bwy_retard}
    - title: Seventeenth Av
      in_control: main.ave17_in_control
      lamps:
        - {tag: eb_garfield_island_tr, label: EB 22, colour: yellow, lit_when: false}
        - {tag: eb_23_tr, label: EB 23, colour: yellow, lit_when: false}
        - {tag: eb_tenth_island_tr, label: EB 24, colour: yellow, lit_when: false}
        - {tag: eb_25_tr, label: EB 25, colour: yellow, lit_when: false}
        - {tag: eb_grant_island_tr, label: EB 26, colour: yellow, lit_when: false}
        - {tag: eb_27_tr, label: EB 27, colour: yellow, lit_when: false}
        - {tag: eb_eleventh_island_tr, label: EB 28, colour: yellow, lit_when: false}
        - {tag: eb_29_tr, label: EB 29, colour: yellow, lit_when: false}
        - {tag: eb_30_tr, label: EB 30, colour: yellow, lit_when: false}
        - {tag: eb_31_tr, label: EB 31, colour: yellow, lit_when: false}
        - {tag: eb_33_tr, label: EB 33, colour: yellow, lit_when: false}
        - {tag: eb_35_tr, label: EB 35, colour: yellow, lit_when: false}
        - {tag: eb_37_tr, label: EB 37, colour: yellow, lit_when: false}
        - {tag: eb_39_tr, label: EB 39, colour: yellow, lit_when: false}
        - {tag: eb_41_tr, label: EB 41, colour: yellow, lit_when: false}
        - {tag: eb_adams_island_tr, label: EB 42, colour: yellow, lit_when: false}
        - {tag: eb_43_tr, label: EB 43, colour: yellow, lit_when: false}
        - {tag: wb_30_tr, label: WB 30, colour: yellow, lit_when: false}
        - {tag: wb_31_tr, label: WB 31, colour: yellow, lit_when: false}
        - {tag: wb_33_tr, label: WB 33, colour: yellow, lit_when: false}
        - {tag: wb_35_tr, label: WB 35, colour: yellow, lit_when: false}
        - {tag: wb_37_tr, label: WB 37, colour: yellow, lit_when: false}
        - {tag: wb_39_tr, label: WB 39, colour: yellow, lit_when: false}
        - {tag: wb_41_tr, label: WB 41, colour: yellow, lit_when: false}
        - {tag: wb_adams_island_tr, label: WB 42, colour: yellow, lit_when: false}
        - {tag: wb_43_tr, label: WB 43, colour: yellow, lit_when: false}
        - {tag: wb_washington_island_tr, label: WB 44, colour: yellow, lit_when: false}
        - {tag: wb_45_tr, label: WB 45, colour: yellow, lit_when: false}
        - {tag: wb_broadway_island_tr, label: WB 46, colour: yellow, lit_when: false}
        - {tag: wb_47_tr, label: WB 47, colour: yellow, lit_when: false}
        - {tag: wb_twentyfirst_island_tr, label: WB 48, colour: yellow, lit_when: false}
        - {tag: wb_49_tr, label: WB 49, colour: yellow, lit_when: false}
      levers:
        - label: Thirteenth Av
          command: ave17_thirteenth_lower
          positions: [Up, Down]
          lamps: [{tag: thirteenth_lamp_a, label: Lights, colour: red}, {tag: main.thirteenth.on_island, label: Island, colour: yellow}]
          buttons: {Raise EB: ave17_thirteenth_eb_raise, Raise WB: ave17_thirteenth_wb_raise}
        - label: Fifteenth Av
          command: ave17_fifteenth_lower
          positions: [Up, Down]
          lamps: [{tag: fifteenth_lamp_a, label: Lights, colour: red}, {tag: main.fifteenth.on_island, label: Island, colour: yellow}]
          buttons: {Raise EB: ave17_fifteenth_eb_raise, Raise WB: ave17_fifteenth_wb_raise}
        - label: Seventeenth Av
          command: ave17_seventeenth_lower
          positions: [Up, Down]
          lamps: [{tag: seventeenth_lamp_a, label: Lights, colour: red}, {tag: main.seventeenth.on_island, label: Island, colour: yellow}]
          buttons: {Raise EB: ave17_seventeenth_eb_raise, Raise WB: ave17_seventeenth_wb_raise}
        - label: Jackson St
          command: ave17_jackson_st_lower
          positions: [Up, Down]
          lamps: [{tag: jackson_st_lamp_a, label: Lights, colour: red}, {tag: main.jackson_st.on_island, label: Island, colour: yellow}]
          buttons: {Raise EB: ave17_jackson_st_eb_raise, Raise WB: ave17_jackson_st_wb_raise}
        - label: Nineteenth Av
          command: ave17_nineteenth_lower
          positions: [Up, Down]
          lamps: [{tag: nineteenth_lamp_a, label: Lights, colour: red}, {tag: main.nineteenth.on_island, label: Island, colour: yellow}]
          buttons: {Raise EB: ave17_nineteenth_eb_raise, Raise WB: ave17_nineteenth_wb_raise}
    - title: Tolleston
      lamps:
        - {tag: tolleston_eb_home_at_stop, label: EB home at stop, colour: red}
        - {tag: tolleston_wb_home_at_stop, label: WB home at stop, colour: red}
        - {tag: eb_12_tr, label: EB 12, colour: yellow, lit_when: false}
        - {tag: eb_fifth_island_tr, label: EB 13, colour: yellow, lit_when: false}
        - {tag: eb_14_tr, label: EB 14, colour: yellow, lit_when: false}
        - {tag: eb_taft_island_tr, label: EB 15, colour: yellow, lit_when: false}
        - {tag: eb_16_tr, label: EB 16, colour: yellow, lit_when: false}
        - {tag: eb_17_tr, label: EB 17, colour: yellow, lit_when: false}
        - {tag: eb_18_tr, label: EB 18, colour: yellow, lit_when: false}
        - {tag: eb_19_tr, label: EB 19, colour: yellow, lit_when: false}
        - {tag: eb_21_tr, label: EB 21, colour: yellow, lit_when: false}
        - {tag: eb_23_tr, label: EB 23, colour: yellow, lit_when: false}
        - {tag: eb_25_tr, label: EB 25, colour: yellow, lit_when: false}
        - {tag: eb_27_tr, label: EB 27, colour: yellow, lit_when: false}
        - {tag: eb_29_tr, label: EB 29, colour: yellow, lit_when: false}
        - {tag: eb_30_tr, label: EB 30, colour: yellow, lit_when: false}
        - {tag: eb_31_tr, label: EB 31, colour: yellow, lit_when: false}
        - {tag: wb_17_tr, label: WB 17, colour: yellow, lit_when: false}
        - {tag: wb_18_tr, label: WB 18, colour: yellow, lit_when: false}
        - {tag: wb_19_tr, label: WB 19, colour: yellow, lit_when: false}
        - {tag: wb_21_tr, label: WB 21, colour: yellow, lit_when: false}
        - {tag: wb_23_tr, label: WB 23, colour: yellow, lit_when: false}
        - {tag: wb_25_tr, label: WB 25, colour: yellow, lit_when: false}
        - {tag: wb_27_tr, label: WB 27, colour: yellow, lit_when: false}
        - {tag: wb_29_tr, label: WB 29, colour: yellow, lit_when: false}
        - {tag: wb_30_tr, label: WB 30, colour: yellow, lit_when: false}
        - {tag: wb_31_tr, label: WB 31, colour: yellow, lit_when: false}
        - {tag: wb_thirteenth_island_tr, label: WB 32, colour: yellow, lit_when: false}
        - {tag: wb_33_tr, label: WB 33, colour: yellow, lit_when: false}
        - {tag: wb_fifteenth_island_tr, label: WB 34, colour: yellow, lit_when: false}
        - {tag: wb_35_tr, label: WB 35, colour: yellow, lit_when: false}
        - {tag: wb_seventeenth_island_tr, label: WB 36, colour: yellow, lit_when: false}
        - {tag: wb_37_tr, label: WB 37, colour: yellow, lit_when: false}
        - {tag: wb_jackson_st_island_tr, label: WB 38, colour: yellow, lit_when: false}
      levers:
        - label: Ninth Av
          command: tolleston_ninth_lower
          positions: [Up, Down]
          lamps: [{tag: ninth_lamp_a, label: Lights, colour: red}, {tag: main.ninth.on_island, label: Island, colour: yellow}]
          buttons: {Raise EB: tolleston_ninth_eb_raise, Raise WB: tolleston_ninth_wb_raise}
        - label: Garfield St
          command: tolleston_garfield_lower
          positions: [Up, Down]
          lamps: [{tag: garfield_lamp_a, label: Lights, colour: red}, {tag: main.garfield.on_island, label: Island, colour: yellow}]
          buttons: {Raise EB: tolleston_garfield_eb_raise, Raise WB: tolleston_garfield_wb_raise}
        - label: Tenth Av
          command: tolleston_tenth_lower
          positions: [Up, Down]
          lamps: [{tag: tenth_lamp_a, label: Lights, colour: red}, {tag: main.tenth.on_island, label: Island, colour: yellow}]
          buttons: {Raise EB: tolleston_tenth_eb_raise, Raise WB: tolleston_tenth_wb_raise}
        - label: Grant St
          command: tolleston_grant_lower
          positions: [Up, Down]
          lamps: [{tag: grant_lamp_a, label: Lights, colour: red}, {tag: main.grant.on_island, label: Island, colour: yellow}]
          buttons: {Raise EB: tolleston_grant_eb_raise, Raise WB: tolleston_grant_wb_raise}
        - label: Eleventh Av
          command: tolleston_eleventh_lower
          positions: [Up, Down]
          lamps: [{tag: eleventh_lamp_a, label: Lights, colour: red}, {tag: main.eleventh.on_island, label: Island, colour: yellow}]
          buttons: {Raise EB: tolleston_eleventh_eb_raise, Raise WB: tolleston_eleventh_wb_raise}
    - title: Fifth Av and Taft St
      lamps:
        - {tag: main.taft_manual.q, label: Taft St worked by hand}
      levers:
        - label: Fifth Av
          command: local_fifth_lower
          positions: [Up, Down]
          lamps: [{tag: fifth_lamp_a, label: Lights, colour: red}, {tag: main.fifth.on_island, label: Island, colour: yellow}]
          buttons: {Raise EB: local_fifth_eb_raise, Raise WB: local_fifth_wb_raise}
        - label: Taft St
          command: local_taft_lower
          positions: [Up, Down]
          lamps: [{tag: taft_lamp_a, label: Lights, colour: red}, {tag: main.taft.on_island, label: Island, colour: yellow}]
          buttons: {Raise EB: local_taft_eb_raise, Raise WB: local_taft_wb_raise}
        - {label: Fifth Av leaving gates, command: local_fifth_exit_lower, positions: [Up, Down]}
      buttons: {Wabash switching at Taft: local_taft_wabash_manual}
