format: 1
description: The warning that follows a restart or an outage with no train leaves both barriers down.
covers: [3, C9]
steps:
  - {restart: cold}
  - {expect: NOT north_motor AND NOT south_motor, for: 10s}
  - {fault: {outage: rack}, for: 5s}
  - {expect: NOT north_motor AND NOT south_motor, for: 10s}
  - {expect: north_green AND south_green}
