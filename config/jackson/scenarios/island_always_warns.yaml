format: 1
description: A train that backs onto the island warns at once, although a stick has masked the approach that it is on.
covers: [C4]
each:
  - {track: [eb, wb], way: east, stop: 900ft}
  - {track: [eb, wb], way: west, stop: -900ft}
trains:
  switcher:
    track: <track>
    direction: <way>
    speed: 20mph
    length: 200ft
    moves:
      - {stop: <stop>, wait: 30s, reverse: true, speed: 5mph}
steps:
  - when: NOT <track>_island_tr
  - when: us127_xr
  - {when: NOT <track>_island_tr, expect: NOT us127_xr AND north_red AND south_red, for: 40s}
