format: 1
description: A span that jams on its way down clears no signal, and the train stops.
trains:
  freight: {track: main, direction: south}
steps:
  - {when: span_lower, after: 70s, fault: {jam: span}, expect: NOT home_north_green, for: 3min}
  - {stands: {freight: [-400ft, -300ft]}, mend: all, expect: home_north_green, within: 6s}
  - {clears: {freight: 300ft}}
