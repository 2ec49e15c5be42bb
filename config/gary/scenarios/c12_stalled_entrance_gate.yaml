format: 1
description: If the entrance gates stall, at the top or half way, the exit gates rise again until they are down.
covers: [C12, 8, 11]
each:
  - {crossing: broadway, lever: bwy_broadway_lower, stalls: 0s, lifts: 8.1s}
  - {crossing: fifth, lever: local_fifth_exit_lower, stalls: 11s, lifts: 12.1s}
steps:
  - {set: {<lever>: true}}
  - {after: <stalls>, fault: {jam: <crossing>}}
  - {expect: <crossing>_exit_gate_hold AND NOT <crossing>_exit_gate_up, within: <lifts>}
  - {expect: <crossing>_exit_gate_up, within: 8.1s, for: 10s}
  - {mend: all, expect: <crossing>_gate_down AND NOT <crossing>_exit_gate_hold, within: 12.1s}
