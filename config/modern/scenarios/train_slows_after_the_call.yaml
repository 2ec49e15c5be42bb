format: 1
description: If the train slows after the call, the flashers still start within 17 s, with 0.5 s to spare for the I/O.
covers: [8]
strict: true
trains:
  a: {track: t1, direction: east, speed: 60mph, moves: [{at: -4000ft, speed: 30mph}]}
steps:
  - {when: NOT elm_no_preempt, expect: NOT elm_xr, not_before: 16.4s, within: 16.5s}
