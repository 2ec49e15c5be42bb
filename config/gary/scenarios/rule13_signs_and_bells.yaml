format: 1
description: The no-turn signs are lit, and their yellow units flash, for as long as the lamps flash. The bell rings.
covers: [13]
each:
  - {crossing: [grant, eleventh, nineteenth, twentyfirst]}
steps:
  - {expect: NOT (<crossing>_no_turn OR <crossing>_no_turn_yellow OR <crossing>_bell)}
  - {set: {<crossing>_test: true}, expect: <crossing>_no_turn_yellow}
  - {expect: NOT <crossing>_no_turn_yellow, not_before: 0.47s, within: 0.85s}
  - {expect: <crossing>_no_turn_yellow, not_before: 0.47s, within: 0.85s}
  - {expect: <crossing>_no_turn AND <crossing>_bell, for: 5s}
  - set: {<crossing>_test: false}
    expect: NOT (<crossing>_no_turn OR <crossing>_no_turn_yellow OR <crossing>_bell)
    within: 9s
    for: 2s
