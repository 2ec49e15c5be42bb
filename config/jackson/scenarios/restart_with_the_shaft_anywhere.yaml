format: 1
description: A restart at any point of the barriers' cycle loses neither the warning nor the shaft.
covers: [7, C9]
each: {time: [1s, 3.2s, 4s, 9s, 13.2s, 14.5s, 20s, 57s, 61s]}
trains:
  freight: {track: eb, direction: east, speed: 40mph, length: 300ft}
steps:
  - {at: <time>, restart: warm, for: 2s}
  - {expect: north_red AND south_red AND NOT north_motor AND NOT south_motor, for: 3s}
  - {expect: north_green AND south_green AND NOT north_alarm AND NOT south_alarm, within: 3min, for: 30s}
passages:
  - {warning: {min: 43s}, gates_down: {min: 15s}}
