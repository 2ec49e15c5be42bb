format: 1
description: A rail breaks under a train as it leaves. The stick has expired when a train comes the other way.
covers: [C8]
each:
  - {track: [eb, wb], way: east, back: west, broken_at: 1500ft, past: -100ft}
  - {track: [eb, wb], way: west, back: east, broken_at: -1500ft, past: 100ft}
trains:
  first: {track: <track>, direction: <way>, speed: 60mph}
  opposing: {track: <track>, direction: <back>, speed: 60mph}
steps:
  - {reaches: {first: <broken_at>}, fault: {failed_circuit: <track>_<way>_tr}}
  - {after: 90s, send: opposing, expect: NOT us127_xr}
  - {clears: {opposing: <past>}, mend: all}
