format: 1
description: >-
  Fifth avenue's entering gates come down without the leaving gates. Putting the exit lever back with no train is not
  refused. A Wabash train lights the case lamp.
covers: [11, 14]
steps:
  - {press: local_fifth_lower, expect: fifth_exit_gate_hold, for: 6s}
  - {press: local_fifth_exit_lower, for: 6s}
  - {expect: [fifth_exit_gate_hold, refusal = ''], for: 1s}
  - {set: {fifth_wabash_clear: false}, expect: [fifth_case_lamp, refusal = '']}
  - {press: local_fifth_exit_lower, expect: refusal = '', for: 6s}
