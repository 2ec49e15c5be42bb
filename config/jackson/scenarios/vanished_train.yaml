format: 1
description: A train that vanishes from the approach keeps the warning going for a minute.
covers: [C6]
each:
  - {track: [eb, wb], way: east, near: west, place: -1500ft}
  - {track: [eb, wb], way: west, near: east, place: 1500ft}
trains:
  ghost:
    track: <track>
    direction: <way>
    moves: [{at: <place>, vanish: true}]
steps:
  - when: NOT <track>_<near>_tr
  - {when: <track>_<near>_tr, expect: us127_xr, not_before: 60s, within: 61s}
