format: 1
description: A boat under the descending span sends it back up, and it starts down again when the boat has gone.
covers: 5
trains:
  freight: {track: main, direction: south}
steps:
  - {when: span_lower, after: 30s, boat: 2min, expect: span_raise AND beam_broken_lamp AND NOT span_lower}
  - {when: span_up, expect: NOT span_lower AND NOT nav_green AND NOT home_north_green, for: 1min}
  - {stands: {freight: [-400ft, -300ft]}}
  - {when: beam_clear, expect: span_lower AND NOT beam_broken_lamp, within: 500ms}
  - {expect: home_north_green, within: 76s}
  - {clears: {freight: 300ft}}
