format: 1
description: An occupied island warns, with every raise button held in.
covers: [C4]
each:
  - {street: hale, track: t1, island: t1_231db_tr}
  - {street: college, track: t3, island: t3_college_island_tr}
  - {street: west, track: cae2, island: cae2_west_island_tr}
steps:
  - {fault: {failed_circuit: <island>}, expect: NOT <street>_xr}
  - {after: 15s, press: [platform_raise, <street>_<track>_crew_raise], expect: NOT <street>_xr, for: 5s}
