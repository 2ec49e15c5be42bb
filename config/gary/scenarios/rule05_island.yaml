format: 1
description: With a train on the island, no lever or button raises a gate.
covers: [5, C4]
trains:
  cut: {track: wb, direction: west, speed: 0mph, from: 11300ft, length: 30ft}
steps:
  - {after: 20s, set: {bwy_adams_lower: true}}
  - after: 1s
    set: {bwy_adams_lower: false}
    press: [bwy_adams_eb_raise, bwy_adams_wb_raise, adams_eb_crew_raise, adams_wb_crew_raise]
    expect: adams_gate_down AND NOT adams_xr AND (adams_lamp_a XOR adams_lamp_b)
    for: 10s
  - {expect: refusal = 'A train is on the crossing'}
