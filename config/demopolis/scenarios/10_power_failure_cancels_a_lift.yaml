format: 1
description: If the power fails as the span starts up, and the standby engine seats it again, a signal can clear.
covers: 10
start: {span: seated}
steps:
  - {when: span_raise, after: 3s, fault: {power_failure: span, engine_lower: span}}
  - {when: span_seated, press: crew_lower_south, expect: home_south_green, within: 1s}
