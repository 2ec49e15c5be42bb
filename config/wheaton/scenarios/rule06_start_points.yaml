format: 1
description: Westward, West street starts at one of five points, by the speed of the leading wheels.
covers: [6, 3]
each:
  - {speed: 53.5mph, from: 2874ft, to: 2877ft}
  - {speed: [52.5mph, 40.5mph], from: 2297ft, to: 2300ft}
  - {speed: [39.5mph, 28.5mph], from: 1758ft, to: 1761ft}
  - {speed: [27.5mph, 18.5mph], from: 1230ft, to: 1233ft}
  - {speed: 17.5mph, from: 790ft, to: 793ft}
trains:
  train: {track: t1, direction: west, speed: <speed>, length: 300ft}
passages:
  - {crossing: west, starts_at: [<from>, <to>]}
