format: 1
description: The case lamp shows a train only while a.c. is on. On battery the crossing works as before. The test switch starts it.
covers: [14]
trains:
  train:
    track: eb
    direction: east
    speed: 30mph
    moves: [{stop: -8000ft}]
steps:
  - {set: {clarke_test: true}, expect: NOT clarke_xr AND NOT clarke_case_lamp AND lamps_on_ac}
  - {after: 2s, set: {clarke_test: false}, expect: clarke_xr, send: train}
  - {when: NOT clarke_xr, expect: clarke_case_lamp}
  - {set: {ac_power_on: false}, expect: NOT (clarke_case_lamp OR lamps_on_ac) AND (clarke_lamp_a XOR clarke_lamp_b), for: 5s}
