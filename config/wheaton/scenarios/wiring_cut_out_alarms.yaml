format: 1
description: A cut-out on any track raises the alarm of its own street after 15 min.
covers: [C11]
each:
  - {track: t1, circuit: w1, street: west}
  - {track: t2, circuit: 231dd, street: wheaton}
  - {track: cae1, circuit: e3, street: hale}
  - {track: cae2, circuit: e4, street: main_st}
  - {track: t3, circuit: 231ca, street: cross}
  - {track: t1, circuit: e1, street: washington}
  - {track: t2, circuit: e3, street: chase}
  - {track: t3, circuit: e5, street: president}
  - {track: t1, circuit: e7, street: college}
steps:
  - {fault: {failed_circuit: <track>_<circuit>_tr}}
  - {after: 70s, press: <street>_<track>_crew_raise, expect: <street>_xr}
  - {skip: 890s, expect: <street>_cut_out_alarm, not_before: 899s, within: 901s}
