format: 1
description: >-
  What an earlier train left in the circuits does not move the next one's start point for West street. A slow train
  starts it at DA, and one that has stood in C starts it as soon as it moves on to CA.
covers: [6, C1]
each:
  - {moves: "{stop: 1100ft}", clear_at: 1233ft, started_at: 1230ft}
  - {moves: "{stop: 2350ft, wait: 40s, speed: 15mph}, {stop: 2200ft}", clear_at: 2300ft, started_at: 2297ft}
trains:
  first: {track: t1, direction: west, speed: 60mph, length: 60ft, from: 3500ft}
  second: {track: t1, direction: west, speed: 25mph, length: 60ft, from: 3600ft, at: 50s, moves: [<moves>]}
steps:
  - {reaches: {second: <clear_at>}, expect: west_xr}
  - {reaches: {second: <started_at>}, expect: NOT west_xr}
