format: 1
description: A train that gathers speed at 0.5 mph/s gets at least 21 s. The worst moment to begin is as the warning starts.
covers: [2]
strict: true
each: {from: [-2500ft, -750ft]}
trains:
  a: {track: t1, direction: east, speed: 15mph, moves: [{at: <from>, speed: 60mph, rate: 0.5mph/s}]}
passages:
  - {warning: {min: 21s}}
