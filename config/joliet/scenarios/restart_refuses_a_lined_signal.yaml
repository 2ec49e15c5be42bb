format: 1
description: While the controller is still reading the field, a signal's lever is refused even though its route is set.
covers: 1
start: {switch_7: reverse, switch_10: reverse}
steps:
  - {restart: cold}
  - {after: 1s, press: lever_1_reverse, expect: NOT lever_1 AND why = STARTING_UP}
  - {after: 6s, press: lever_1_reverse, expect: lever_1}
