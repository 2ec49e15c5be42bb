format: 1
description: A pump that is locked off stays off through a restart, and the full sump raises the alarm.
field: off
steps:
  - {set: {inhibit: true, level_low: true, level_high: true}, expect: NOT pump, for: 5s}
  - {restart: warm}
  - {expect: NOT pump, for: 50s}
  - {expect: alarm, within: 15s}
  - {set: {inhibit: false}, expect: pump, within: 1s}
