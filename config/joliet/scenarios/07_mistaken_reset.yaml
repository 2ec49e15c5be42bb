format: 1
description: A false occupancy does not release the trap. A reset under an engine gives no main route until a sweep.
covers: 7
trains:
  engine:
    {track: northward_north, direction: north, from: -1500ft, length: 60ft, moves: [{stop: -2550ft}]}
  freight: {track: northward_north, direction: north, from: -1500ft, length: 400ft}
steps:
  - {press: trap_reset, send: engine}
  - {stands: {engine: [-2600ft, -2500ft]}, after: 10s, fault: {failed_circuit: deck_north_tr}, for: 5s}
  - {expect: trap_lamp, for: 1min}
  - {press: trap_reset, expect: NOT trap_lamp AND NOT north_main_clear, for: 5min}
  - {drive: {engine: [{vanish: true}]}, send: freight}
  - {clears: {freight: -2900ft}, expect: north_main_clear, not_before: 5s, within: 6s}
