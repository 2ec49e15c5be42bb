format: 1
description: A beam that does not light is not a clear channel, so the span stays up.
covers: 5
steps:
  - {fault: {stuck_false: beam_clear}, expect: NOT beam_broken_lamp}
  - {press: crew_lower_north, expect: beam_on AND beam_broken_lamp}
  - {expect: span_up AND NOT span_lower, for: 15min}
  - {mend: all, expect: span_lower, within: 500ms}
