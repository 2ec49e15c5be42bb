format: 1
description: After a restart on a green signal, the signal is red and the span waits out two clear minutes.
covers: 12
trains:
  freight: {track: main, direction: south}
steps:
  - {when: home_north_green, restart: cold}
  - {expect: NOT home_north_green AND NOT span_raise, for: 119.9s}
  - {expect: span_raise, within: 200ms}
  - {stands: {freight: [-400ft, -300ft]}, press: crew_lower_north}
  - {expect: home_north_green, not_before: 6min, within: 9min}
  - {expect: NOT bridge_tr, within: 1min}
