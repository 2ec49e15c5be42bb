format: 1
description: A southward train, long or short, releases the trap when it has left the deck's south circuit.
covers: 7
each: {length: [60ft, 600ft]}
trains:
  local: {track: northward_north, direction: south, from: -3000ft, length: <length>}
steps:
  - {press: trap_reset, send: local, expect: NOT trap_lamp}
  - {when: NOT deck_north_tr, expect: trap_lamp}
  - {clears: {local: -2100ft}, expect: NOT trap_lamp, not_before: 5s, within: 6s}
