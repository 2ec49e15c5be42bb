format: 1
description: >-
  After a restart, the two minutes need a clear track and a sound device. A seat contact that opens briefly, or under a
  train, does not shorten them.
covers: 12
start: {span: seated}
each:
  - {event: "fault: {stuck_false: span_seated}", for: 5s, least: 85s, most: 85.1s}
  - {event: "fault: {stuck_false: [span_seated, bridge_tr]}", for: 10s, least: 2min, most: 120.1s}
  - {event: "fault: {outage: bridge}", for: 10s, least: 2min, most: 121s}
steps:
  - {<event>, for: <for>}
  - {expect: span_raise, not_before: <least>, within: <most>}
