# After the near miss at Colac in 2018, where a crossing was cut out for night work and never restored.
format: 1
description: A work train is cut out at College for eight hours. That is alarmed, and it gets its warning when it leaves.
covers: [C11, 5]
trains:
  work:
    track: t1
    direction: west
    speed: 30mph
    length: 300ft
    moves: [{stop: 7400ft, wait: 8h, speed: 50mph}]
steps:
  - {stands: {work: [7300ft, 7500ft]}, after: 30s, press: college_t1_crew_raise}
  - {expect: college_xr, within: 1s}
  - {expect: college_cut_out_alarm, not_before: 14min59s, within: 15min}
  - {after: 7h, expect: college_xr AND college_cut_out_alarm}
  - {when: NOT t1_e9_tr, expect: NOT college_xr AND NOT college_cut_out_alarm}
passages:
  - {crossing: college, warning: {min: 20s}}
