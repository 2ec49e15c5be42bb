format: 1
description: A gang's button lowers the span at once. It stays down, through a restart, until they raise it.
covers: 9
each: {end: [north, south]}
trains:
  motor_car: {track: main, direction: south, from: -400ft, speed: 5mph, length: 30ft, obeys: false}
steps:
  - {press: mw_lower_<end>, expect: span_lower AND NOT siren AND NOT nav_green, within: 500ms}
  - {when: span_seated, restart: warm}
  - {expect: span_seated AND NOT home_north_green AND NOT home_south_green, for: 10min}
  - {send: motor_car}
  - {when: NOT bridge_tr, press: mw_raise_<end>}
  - {expect: NOT span_raise, for: 1min}
  - {clears: {motor_car: 300ft}, expect: span_raise, within: 6s}
