format: 1
description: >-
  West street is released 8 s after a slowing train enters DB, and a little later for one that has not slowed. An
  earlier train does not shorten that time.
covers: [11]
each:
  - {in_d: 18.5mph, in_da: 18.5mph, least: 8.3s, most: 8.4s}
  - {in_d: 21mph, in_da: 18mph, least: 7.95s, most: 8.05s}
trains:
  first: {track: t1, direction: west, speed: 65mph, length: 60ft, from: 1700ft}
  long:
    {track: t1, direction: west, speed: <in_d>, from: 1700ft, at: 30s, brake: 6mph/s,
     moves: [{at: 1232ft, speed: <in_da>}, {stop: 800ft}]}
steps:
  - {reaches: {long: 880ft}, expect: west_xr, not_before: <least>, within: <most>}
