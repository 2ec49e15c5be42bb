format: 1
description: A span that has been told to rise goes all the way before any signal clears, even if it jams and an outage follows.
covers: 12
start: {span: seated}
steps:
  - {fault: {jam: span}}
  - {when: span_raise, after: 1s, fault: {outage: bridge}, for: 5s}
  - {after: 1s, press: crew_lower_north, expect: NOT home_north_green, for: 115s}
  - {expect: span_raise, within: 6s}
