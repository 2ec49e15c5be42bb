format: 1
description: A train that gathers speed at 0.5 mph/s gets at least 21 s. The worst is one that begins at 15 mph, just before its warning.
covers: [2]
strict: true
trains:
  a: {track: t1, direction: east, speed: 15mph, moves: [{at: -950ft, speed: 60mph, rate: 0.5mph/s}]}
passages:
  - {warning: {min: 21s}}
