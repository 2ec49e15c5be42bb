format: 1
description: A train on either island lights that crossing's case lamp, while AC power is on.
covers: [7, 14]
steps:
  - {fault: {failed_circuit: [eb_clarke_island_tr, eb_fifth_island_tr, eb_taft_island_tr, eb_ninth_island_tr,
      eb_garfield_island_tr, eb_tenth_island_tr, eb_grant_island_tr, eb_eleventh_island_tr,
      eb_thirteenth_island_tr, eb_fifteenth_island_tr, eb_seventeenth_island_tr, eb_jackson_st_island_tr,
      eb_nineteenth_island_tr, eb_adams_island_tr, eb_washington_island_tr, eb_broadway_island_tr,
      eb_twentyfirst_island_tr, eb_virginia_island_tr]}}
  - expect:
      - clarke_case_lamp AND fifth_case_lamp AND taft_case_lamp AND ninth_case_lamp AND garfield_case_lamp
      - tenth_case_lamp AND grant_case_lamp AND eleventh_case_lamp AND thirteenth_case_lamp AND fifteenth_case_lamp
      - seventeenth_case_lamp AND jackson_st_case_lamp AND nineteenth_case_lamp AND adams_case_lamp AND washington_case_lamp
      - broadway_case_lamp AND twentyfirst_case_lamp AND virginia_case_lamp
  - set: {ac_power_on: false}
    expect:
      - NOT (clarke_case_lamp OR fifth_case_lamp OR taft_case_lamp OR ninth_case_lamp OR garfield_case_lamp)
      - NOT (tenth_case_lamp OR grant_case_lamp OR eleventh_case_lamp OR thirteenth_case_lamp OR fifteenth_case_lamp)
      - NOT (seventeenth_case_lamp OR jackson_st_case_lamp OR nineteenth_case_lamp OR adams_case_lamp OR washington_case_lamp)
      - NOT (broadway_case_lamp OR twentyfirst_case_lamp OR virginia_case_lamp)
