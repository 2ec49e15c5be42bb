format: 1
description: A train that comes while a gang has the span finds a red signal, and is served afterwards.
covers: [9, 12]
trains:
  freight: {track: main, direction: south, at: 10s}
steps:
  - {press: mw_lower_north}
  - {expect: NOT home_north_green AND NOT siren, for: 15min}
  - {stands: {freight: [-400ft, -300ft]}, press: mw_raise_south, expect: span_raise}
  - {when: span_up, expect: span_lower, not_before: 6min, within: 360.1s}
  - {expect: home_north_green, within: 76s}
  - {expect: NOT bridge_tr, within: 1min}
