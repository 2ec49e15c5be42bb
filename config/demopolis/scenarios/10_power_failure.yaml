format: 1
description: With the power off the dispatcher hears a tone, and lights and signals follow the span as the engine moves it.
covers: 10
trains:
  freight: {track: main, direction: south}
steps:
  - {expect: NOT os_tone}
  - {fault: {power_failure: span}, expect: os_tone}
  - {expect: NOT os_tone, within: 1.1s}
  - {expect: os_tone, within: 1.1s}
  - {when: siren, expect: NOT span_lower, for: 7min}
  - {fault: {engine_lower: span}, expect: nav_red AND NOT nav_yellow, within: 1s}
  - {when: span_seated, mend: {engine_lower: span}, expect: home_north_green}
  - {clears: {freight: 300ft}, expect: NOT span_raise AND NOT nav_green, for: 1min}
  - {fault: {engine_raise: span}}
  - {when: span_up, expect: nav_green}
  - {mend: all, expect: NOT os_tone, for: 5s}
