format: 1
description: The no-turn signs are lit for as long as the lamps flash, and the bell rings.
covers: [13]
each:
  - {crossing: [grant, eleventh, nineteenth, twentyfirst]}
steps:
  - {expect: NOT (<crossing>_no_turn OR <crossing>_bell)}
  - {press: <crossing>_test, expect: <crossing>_no_turn AND <crossing>_bell, for: 6s}
  - {expect: NOT (<crossing>_no_turn OR <crossing>_bell), within: 9s}
