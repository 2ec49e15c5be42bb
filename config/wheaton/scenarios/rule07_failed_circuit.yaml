format: 1
description: A circuit fails under a train that is leaving, and the next train, coming the other way, still gets 20 s.
covers: [7]
each:
  - {circuit: [t2_231ba_tr, t2_231bb_tr]}
trains:
  first: {track: t2, direction: east}
  second: {track: t2, direction: west, length: 60ft, at: 170s}
steps:
  - {when: NOT <circuit>, fault: {failed_circuit: <circuit>}}
  - {reaches: {second: -1000ft}, mend: all}
passages:
  - {train: second, warning: {min: 20s}}
