format: 1
description: A train that shunts the island 5 s late is not taken to have stopped, so a press does not open the road.
covers: [C10, C5]
trains:
  through: {track: t3, direction: east, speed: 12mph, length: 100ft, from: -1700ft, moves: [{at: 100ft, vanish: true}]}
steps:
  - {reaches: {through: -76ft}, fault: {loss_of_shunt: t3_west_island_tr}}
  - {after: 2s, press: west_t3_crew_raise, expect: NOT west_xr, for: 3s}
  - {mend: all, expect: NOT west_xr, for: 5s}
