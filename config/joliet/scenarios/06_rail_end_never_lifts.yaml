format: 1
description: A cycle in which one rail end never reads lifted proves nothing.
covers: 6
each: {end: [1, 2, 3, 4]}
steps:
  - {fault: {stuck_false: rail_end_<end>_lifted}, boat: 1s, expect: NOT bridge_locked}
  - {when: bridge_locked, press: lever_9_reverse, expect: NOT lever_9 AND NOT nsr AND NOT rsr}
