format: 1
description: After an outage, a span that reads seated waits two minutes, as it does after a restart.
covers: 12
start: {span: seated}
steps:
  - {fault: {jam: span}}
  - {when: span_raise, fault: {outage: bridge}, for: 5s}
  - {expect: span_raise, not_before: 2min, within: 121s}
