format: 1
description: The two minutes after a lost signal do not run during an outage, even if the seat contact then reads open.
covers: 7
start: {span: seated}
steps:
  - {press: crew_lower_north, expect: home_north_green}
  - {fault: {stuck_false: span_seated}}
  - {fault: {outage: bridge}, for: 60s}
  - {expect: span_raise, not_before: 119.9s, within: 121s}
