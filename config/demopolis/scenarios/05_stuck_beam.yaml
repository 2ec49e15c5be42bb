format: 1
description: A photocell that sticks at clear, before or during the warning, fails its test. The span stays up.
covers: 5
each: {sticks_at: [0s, 2min, 425s]}
trains:
  freight: {track: main, direction: south, at: 1min}
steps:
  - {at: <sticks_at>, fault: {stuck_true: beam_clear}}
  - {at: 426s, boat: 2min, expect: span_up AND NOT span_lower, for: 5min}
  - {expect: beam_alarm AND beam_broken_lamp AND siren}
  - {mend: all, expect: span_lower AND NOT beam_alarm, within: 500ms}
  - {clears: {freight: 300ft}}
