format: 1
description: The button does not lift Broadway's north gate in front of a train, whether the gate is falling or down.
covers: [8, C12]
trains:
  train: {track: eb, direction: east, from: 7700ft, moves: [{at: 12600ft, vanish: true}]}
steps:
  - {when: NOT broadway_exit_gate_hold, after: 1s, press: bwy_retard, expect: NOT broadway_exit_gate_hold, for: 5s}
  - {expect: refusal = 'The north gate has started down'}
  - {reaches: {train: 11680ft}, expect: broadway_gate_down AND NOT broadway_exit_gate_up}
  - {press: bwy_retard, expect: NOT broadway_exit_gate_hold, for: 9s}
