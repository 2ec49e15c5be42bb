format: 1
description: An up contact that closes while the span is still rising shows the river no green until the span is up.
covers: 2
strict: true
trains:
  freight: {track: main, direction: south}
steps:
  - {when: span_raise, after: 10s, fault: {stuck_true: span_up}, expect: span_raise AND NOT nav_green, for: 64.9s}
  - {expect: nav_green AND NOT span_raise, within: 200ms}
