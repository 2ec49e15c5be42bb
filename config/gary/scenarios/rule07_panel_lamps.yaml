format: 1
description: Either island lights a crossing's island lamps, its red lamp flashes, and Broadway shows a loss of a.c. power.
covers: [7]
each:
  - {track: [eb, wb]}
steps:
  - {expect: NOT (main.tenth.on_island OR tenth_lamp_a OR bwy_power_off_lamp)}
  - {fault: {failed_circuit: <track>_tenth_island_tr}, expect: main.tenth.on_island AND tenth_lamp_a}
  - {expect: NOT tenth_lamp_a, within: 1s}
  - {set: {ac_power_on: false}, expect: bwy_power_off_lamp}
