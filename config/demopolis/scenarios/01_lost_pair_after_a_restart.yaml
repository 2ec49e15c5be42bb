format: 1
description: The loss of a far pair of circuits does not lengthen the waits that follow a restart.
covers: 12
start: {span: seated}
each:
  - {contact: true, wait: 2min, most: 120.1s}
  - {contact: false, wait: 5.5s, most: 5.6s}
steps:
  - {fault: {outage: [north_pair, south_pair]}}
  - {after: 5s, restart: cold, set: {span_seated: <contact>}}
  - {expect: span_raise, not_before: <wait>, within: <most>}
