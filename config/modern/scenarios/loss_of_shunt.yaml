format: 1
description: A loss of shunt of 5 s neither delays nor ends the warning or the call.
covers: [4, C5]
strict: true
each: {at: [-4250ft, -3000ft, -1000ft]}
trains:
  a: {track: t1, direction: east, speed: 60mph}
steps:
  - {reaches: {a: <at>}, fault: {loss_of_shunt: t1_west_ez}, for: 5s}
passages:
  - {warning: [30s, 35s], call: [45s, 50s]}
