format: 1
description: Once the span is seated, a broken beam neither lifts it nor takes the signal away.
covers: 6
trains:
  freight: {track: main, direction: south}
steps:
  - {when: home_north_green, fault: {stuck_false: beam_clear}}
  - {expect: home_north_green AND NOT span_raise, for: 40s}
  - {clears: {freight: 300ft}, expect: span_seated}
