format: 1
description: The lamp stays lit while an engine stands unseen on the steel deck, and goes out when it has left.
covers: 7
trains:
  engine:
    {track: northward_north, direction: north, from: -1500ft, length: 60ft,
     moves: [{stop: -2550ft, wait: 5min, speed: 10mph}]}
steps:
  - {expect: trap_lamp}
  - {press: trap_reset, send: engine, expect: NOT trap_lamp}
  - {when: NOT deck_south_tr, expect: trap_lamp}
  - {stands: {engine: [-2600ft, -2500ft]}, expect: trap_lamp AND deck_north_tr AND deck_south_tr, for: 5min}
  - {when: NOT deck_north_tr, expect: trap_lamp}
  - {when: deck_north_tr, expect: NOT trap_lamp, not_before: 5s, within: 6s}
