format: 1
description: A height contact that sticks closed does not hide the span coming down, and fails the next lift's test.
covers: 8
strict: true
each: {contact: [span_up_a, span_up_b]}
steps:
  - {set: {boat_signal: 2}, boat: 10s}
  - {when: span_up, fault: {stuck_true: <contact>}}
  - {expect: NOT span_up, not_before: 9s, within: 10.1s}
  - {when: bridge_locked, boat: 10s, expect: main.height.doubted AND NOT span_up, for: 45s}
