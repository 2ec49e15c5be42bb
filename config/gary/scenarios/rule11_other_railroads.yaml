format: 1
description: Wabash trains start Fifth and Taft, and Michigan Central trains Garfield, whatever the Pennsylvania's buttons say.
covers: [11]
each:
  - {crossing: fifth, clear: fifth_wabash_clear, panel: local}
  - {crossing: taft, clear: taft_wabash_clear, panel: local}
  - {crossing: garfield, clear: garfield_mc_clear, panel: tolleston}
steps:
  - {set: {<clear>: false}, expect: NOT <crossing>_xr}
  - {after: 1s, press: [<panel>_<crossing>_eb_raise, <panel>_<crossing>_wb_raise], expect: NOT <crossing>_xr, for: 5s}
  - {set: {<clear>: true}, expect: <crossing>_xr, not_before: 5s, within: 8s}
