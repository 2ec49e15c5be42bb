# Positions are east of West street's east edge. The logic takes its joints, roads and speed limits from here.
format: 1
directions: [west, east]
warning: {min: 27s, max: 50s, max_from: 20mph}
gates: {fall: 9s, rise: 8s}

tracks:
  t1:
    title: Track 1
    speed: {east: 20mph, west: 65mph}
    circuits:
      t1_w9_tr: [-4150ft, -3650ft]
      t1_w8_tr: [-3650ft, -3150ft]
      t1_w7_tr: [-3150ft, -2650ft]
      t1_w6_tr: [-2650ft, -2150ft]
      t1_w5_tr: [-2150ft, -1700ft]
      t1_w4_tr: [-1700ft, -1250ft]
      t1_w3_tr: [-1250ft, -850ft]
      t1_w2_tr: [-850ft, -450ft]
      t1_w1_tr: [-450ft, -75ft]
      t1_west_island_tr: [-75ft, 30ft]
      t1_231dd_tr: [30ft, 350ft]
      t1_wheaton_island_tr: [350ft, 455ft]
      t1_231dc_tr: [455ft, 792ft]
      t1_231db_tr: [792ft, 880ft]
      t1_231da_tr: [880ft, 1232ft]
      t1_231d_tr: [1232ft, 1400ft]
      t1_231cc_tr: [1400ft, 1600ft]
      t1_231cb_tr: [1600ft, 1760ft]
      t1_231ca_tr: [1760ft, 2299ft]
      t1_231c_tr: [2299ft, 2600ft]
      t1_231bb_tr: [2600ft, 2876ft]
      t1_231ba_tr: [2876ft, 3476ft]
      t1_washington_island_tr: [3476ft, 3580ft]
      t1_e1_tr: [3580ft, 3915ft]
      t1_e2_tr: [3915ft, 4250ft]
      t1_chase_island_tr: [4250ft, 4354ft]
      t1_e3_tr: [4354ft, 4750ft]
      t1_e4_tr: [4750ft, 5150ft]
      t1_president_island_tr: [5150ft, 5254ft]
      t1_e5_tr: [5254ft, 5650ft]
      t1_e6_tr: [5650ft, 6050ft]
      t1_college_island_tr: [6050ft, 6154ft]
      t1_e7_tr: [6154ft, 6550ft]
      t1_e8_tr: [6550ft, 6950ft]
      t1_e9_tr: [6950ft, 7350ft]
      t1_e10_tr: [7350ft, 7800ft]
      t1_e11_tr: [7800ft, 8250ft]
      t1_e12_tr: [8250ft, 8750ft]
      t1_e13_tr: [8750ft, 9250ft]
      t1_e14_tr: [9250ft, 9750ft]
      t1_e15_tr: [9750ft, 10250ft]
  t2:
    title: Track 2
    speed: {east: 65mph, west: 65mph}
    circuits:
      t2_w9_tr: [-4150ft, -3650ft]
      t2_w8_tr: [-3650ft, -3150ft]
      t2_w7_tr: [-3150ft, -2650ft]
      t2_w6_tr: [-2650ft, -2150ft]
      t2_w5_tr: [-2150ft, -1700ft]
      t2_w4_tr: [-1700ft, -1250ft]
      t2_w3_tr: [-1250ft, -850ft]
      t2_w2_tr: [-850ft, -450ft]
      t2_w1_tr: [-450ft, -75ft]
      t2_west_island_tr: [-75ft, 30ft]
      t2_231dd_tr: [30ft, 350ft]
      t2_wheaton_island_tr: [350ft, 455ft]
      t2_231dc_tr: [455ft, 792ft]
      t2_231db_tr: [792ft, 880ft]
      t2_231da_tr: [880ft, 1232ft]
      t2_231d_tr: [1232ft, 1400ft]
      t2_231cc_tr: [1400ft, 1600ft]
      t2_231cb_tr: [1600ft, 1760ft]
      t2_231ca_tr: [1760ft, 2299ft]
      t2_231c_tr: [2299ft, 2600ft]
      t2_231bb_tr: [2600ft, 2876ft]
      t2_231ba_tr: [2876ft, 3476ft]
      t2_washington_island_tr: [3476ft, 3580ft]
      t2_e1_tr: [3580ft, 3915ft]
      t2_e2_tr: [3915ft, 4250ft]
      t2_chase_island_tr: [4250ft, 4354ft]
      t2_e3_tr: [4354ft, 4750ft]
      t2_e4_tr: [4750ft, 5150ft]
      t2_president_island_tr: [5150ft, 5254ft]
      t2_e5_tr: [5254ft, 5650ft]
      t2_e6_tr: [5650ft, 6050ft]
      t2_college_island_tr: [6050ft, 6154ft]
      t2_e7_tr: [6154ft, 6550ft]
      t2_e8_tr: [6550ft, 6950ft]
      t2_e9_tr: [6950ft, 7350ft]
      t2_e10_tr: [7350ft, 7800ft]
      t2_e11_tr: [7800ft, 8250ft]
      t2_e12_tr: [8250ft, 8750ft]
      t2_e13_tr: [8750ft, 9250ft]
      t2_e14_tr: [9250ft, 9750ft]
      t2_e15_tr: [9750ft, 10250ft]
  t3:
    title: Track 3
    speed: {east: 65mph, west: 20mph}
    circuits:
      t3_w9_tr: [-4150ft, -3650ft]
      t3_w8_tr: [-3650ft, -3150ft]
      t3_w7_tr: [-3150ft, -2650ft]
      t3_w6_tr: [-2650ft, -2150ft]
      t3_w5_tr: [-2150ft, -1700ft]
      t3_w4_tr: [-1700ft, -1250ft]
      t3_w3_tr: [-1250ft, -850ft]
      t3_w2_tr: [-850ft, -450ft]
      t3_w1_tr: [-450ft, -75ft]
      t3_west_island_tr: [-75ft, 30ft]
      t3_231dd_tr: [30ft, 350ft]
      t3_wheaton_island_tr: [350ft, 455ft]
      t3_231dc_tr: [455ft, 792ft]
      t3_231db_tr: [792ft, 880ft]
      t3_231da_tr: [880ft, 1232ft]
      t3_231d_tr: [1232ft, 1400ft]
      t3_231cc_tr: [1400ft, 1600ft]
      t3_231cb_tr: [1600ft, 1760ft]
      t3_231ca_tr: [1760ft, 2299ft]
      t3_231c_tr: [2299ft, 2600ft]
      t3_231bb_tr: [2600ft, 2876ft]
      t3_231ba_tr: [2876ft, 3476ft]
      t3_washington_island_tr: [3476ft, 3580ft]
      t3_e1_tr: [3580ft, 3915ft]
      t3_e2_tr: [3915ft, 4250ft]
      t3_chase_island_tr: [4250ft, 4354ft]
      t3_e3_tr: [4354ft, 4750ft]
      t3_e4_tr: [4750ft, 5150ft]
      t3_president_island_tr: [5150ft, 5254ft]
      t3_e5_tr: [5254ft, 5650ft]
      t3_e6_tr: [5650ft, 6050ft]
      t3_college_island_tr: [6050ft, 6154ft]
      t3_e7_tr: [6154ft, 6550ft]
      t3_e8_tr: [6550ft, 6950ft]
      t3_e9_tr: [6950ft, 7350ft]
      t3_e10_tr: [7350ft, 7800ft]
      t3_e11_tr: [7800ft, 8250ft]
      t3_e12_tr: [8250ft, 8750ft]
      t3_e13_tr: [8750ft, 9250ft]
      t3_e14_tr: [9250ft, 9750ft]
      t3_e15_tr: [9750ft, 10250ft]
  cae1:
    title: Interurban 1
    speed: {east: 30mph, west: 30mph}
    circuits:
      cae1_w5_tr: [-2500ft, -2000ft]
      cae1_w4_tr: [-2000ft, -1470ft]
      cae1_w3_tr: [-1470ft, -1040ft]
      cae1_w2_tr: [-1040ft, -620ft]
      cae1_w1_tr: [-620ft, -120ft]
      cae1_west_island_tr: [-120ft, 30ft]
      cae1_e1_tr: [30ft, 230ft]
      cae1_e2_tr: [230ft, 350ft]
      cae1_wheaton_island_tr: [350ft, 455ft]
      cae1_e3_tr: [455ft, 776ft]
      cae1_hale_island_tr: [776ft, 880ft]
      cae1_e4_tr: [880ft, 1264ft]
      cae1_main_st_island_tr: [1264ft, 1430ft]
      cae1_e5_tr: [1430ft, 1628ft]
      cae1_cross_island_tr: [1628ft, 1732ft]
      cae1_e6_tr: [1732ft, 1850ft]
      cae1_e7_tr: [1850ft, 2280ft]
      cae1_e8_tr: [2280ft, 2770ft]
      cae1_e9_tr: [2770ft, 3130ft]
      cae1_e10_tr: [3130ft, 3630ft]
      cae1_e11_tr: [3630ft, 4130ft]
  cae2:
    title: Interurban 2
    speed: {east: 30mph, west: 30mph}
    circuits:
      cae2_w5_tr: [-2500ft, -2000ft]
      cae2_w4_tr: [-2000ft, -1470ft]
      cae2_w3_tr: [-1470ft, -1040ft]
      cae2_w2_tr: [-1040ft, -620ft]
      cae2_w1_tr: [-620ft, -120ft]
      cae2_west_island_tr: [-120ft, 30ft]
      cae2_e1_tr: [30ft, 230ft]
      cae2_e2_tr: [230ft, 350ft]
      cae2_wheaton_island_tr: [350ft, 455ft]
      cae2_e3_tr: [455ft, 776ft]
      cae2_hale_island_tr: [776ft, 880ft]
      cae2_e4_tr: [880ft, 1264ft]
      cae2_main_st_island_tr: [1264ft, 1430ft]
      cae2_e5_tr: [1430ft, 1628ft]
      cae2_cross_island_tr: [1628ft, 1732ft]
      cae2_e6_tr: [1732ft, 1850ft]
      cae2_e7_tr: [1850ft, 2280ft]
      cae2_e8_tr: [2280ft, 2770ft]
      cae2_e9_tr: [2770ft, 3130ft]
      cae2_e10_tr: [3130ft, 3630ft]
      cae2_e11_tr: [3630ft, 4130ft]

crossings:
  west: {title: West St, road: [-44ft, 0ft]}
  wheaton: {title: Wheaton St, road: [380ft, 424ft]}
  hale:
    title: Hale St
    road: [806ft, 850ft]
    extra_gates:
      hale_sidewalk: {fall: 8s, rise: 8s}
  main_st:
    title: Main St
    road: [1294ft, 1338ft]
    extra_gates:
      main_st_sidewalk: {fall: 8s, rise: 8s}
  cross: {title: Cross St, road: [1658ft, 1702ft]}
  washington: {title: Washington St, road: [3506ft, 3550ft], tracks: [t1, t2, t3]}
  chase: {title: Chase St, road: [4280ft, 4324ft], tracks: [t1, t2, t3]}
  president: {title: President St, road: [5180ft, 5224ft], tracks: [t1, t2, t3]}
  college: {title: College Av, road: [6080ft, 6124ft], tracks: [t1, t2, t3]}

platforms:
  station: {at: [890ft, 1222ft], tracks: [t1, t2, t3]}

panel:
  boards:
    - title: Refused raise buttons
      lamps:
        - {tag: platform_raise_refused, label: Platform, colour: yellow}
        - {tag: west_raise_refused, label: West St, colour: yellow}
        - {tag: wheaton_raise_refused, label: Wheaton St, colour: yellow}
        - {tag: hale_raise_refused, label: Hale St, colour: yellow}
        - {tag: main_st_raise_refused, label: Main St, colour: yellow}
        - {tag: cross_raise_refused, label: Cross St, colour: yellow}
        - {tag: washington_raise_refused, label: Washington St, colour: yellow}
        - {tag: chase_raise_refused, label: Chase St, colour: yellow}
        - {tag: president_raise_refused, label: President St, colour: yellow}
        - {tag: college_raise_refused, label: College Av, colour: yellow}

traffic:
  first: 8s
  every: 120s
  trains:
    - {track: t3, direction: east, speed: 60mph, length: 600ft}
    - {track: t2, direction: west, speed: 50mph, length: 3000ft}
    - track: t1
      direction: west
      speed: 45mph
      length: 300ft
      moves:
        - {at: 3600ft, speed: 15mph, by: 1600ft}
        - {stop: 900ft, wait: 130s, speed: 45mph}
    - {track: cae1, direction: west, speed: 30mph, length: 150ft}
    - {track: t2, direction: east, speed: 25mph, length: 1200ft}
    - {track: cae2, direction: east, speed: 30mph, length: 150ft}
