format: 1
description: A train at under 10 mph gets at least 30 s.
covers: [1]
strict: true
trains:
  a:
    track: t1
    direction: east
    speed: 40mph
    length: 100ft
    moves: [{speed: 5mph, by: -1200ft}, {at: 300ft, speed: 60mph, rate: 2mph/s}]
passages:
  - {warning: {min: 30s}}
