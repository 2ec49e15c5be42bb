format: 1
description: >-
  Each pair of exit gates follows its own entrance gates. It stays down once those are down, rises if they never start,
  and keeps the lamps flashing if it is not up.
covers: [8, 11, C12]
each:
  - {crossing: broadway, lever: bwy_broadway_lower}
  - {crossing: fifth, lever: local_fifth_exit_lower}
steps:
  - {fault: {outage: tower, stuck_false: <crossing>_exit_gate_up}, expect: <crossing>_tip_lamp, for: 3s}
  - {fault: {outage: tower}, set: {<lever>: true}, expect: NOT <crossing>_exit_gate_hold, within: 5.1s, for: 20s}
  - {restart: warm, set: {<lever>: true}}
  - {expect: <crossing>_exit_gate_hold, for: 9s}
  - {set: {<lever>: false}, expect: <crossing>_gate_up, within: 30s}
  - {fault: {jam: <crossing>}, set: {<lever>: true}, expect: NOT <crossing>_exit_gate_hold, within: 5.1s}
  - {expect: <crossing>_exit_gate_hold, not_before: 2.9s, within: 3.1s}
