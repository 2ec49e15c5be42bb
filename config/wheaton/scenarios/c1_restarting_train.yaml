format: 1
description: A train that has stood short of its start point is taken as fast when it goes on.
covers: [C1]
trains:
  local:
    track: t2
    direction: west
    speed: 15mph
    length: 200ft
    accel: 2mph/s
    moves: [{stop: 7900ft, wait: 1min, speed: 65mph}]
steps:
  - {stands: {local: [7890ft, 7910ft]}, expect: college_xr, for: 1min}
passages:
  - {warning: {min: 20s}}
