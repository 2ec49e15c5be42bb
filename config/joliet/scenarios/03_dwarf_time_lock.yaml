format: 1
description: A dwarf's route stays locked for 30 s after its lever is put back, with no train in sight.
covers: 3
steps:
  - {press: lever_11_reverse}
  - {after: 4s, press: lever_14_reverse, expect: signal_14_proceed}
  - {press: lever_14_normal, expect: NOT signal_14_proceed}
  - {after: 29.9s, press: lever_11_normal, expect: lever_11}
  - {after: 200ms, press: lever_11_normal, expect: switch_11_to_normal}
