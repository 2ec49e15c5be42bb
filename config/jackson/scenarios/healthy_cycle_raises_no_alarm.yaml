format: 1
description: A sound barrier raises no alarm, whether it stops at the top or passes it because the warning has ended.
covers: [7, 9]
each: {track: [eb, wb], warning: [4s, 20s]}
steps:
  - {set: {<track>_island_tr: false}, expect: NOT north_motor AND NOT south_motor, for: 3s}
  - {expect: north_motor AND south_motor, within: 50ms}
  - {at: <warning>, set: {<track>_island_tr: true}}
  - {expect: NOT north_alarm AND NOT south_alarm, for: 80s}
  - {expect: north_green}
