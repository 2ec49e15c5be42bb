format: 1
description: >-
  The lever cancels a cut-out on either track, and says what still holds the warning when it is put back. The case lamp
  shows the train all the time.
covers: [3, 4, 7, 14]
each: {track: [eb, wb]}
steps:
  - {fault: {failed_circuit: <track>_41_tr}, expect: adams_case_lamp AND NOT adams_xr}
  - {press: adams_<track>_crew_raise, expect: refusal = 'The train has not been seen to stop', for: 1s}
  - {after: 1s, skip: 2min}
  - {press: bwy_adams_<track>_raise, expect: [adams_xr, adams_case_lamp, refusal = '']}
  - {after: 1s, press: bwy_adams_lower, for: 1s}
  - {expect: [NOT adams_xr, "FIND(refusal, 'still holds the warning') > 0"], for: 1s}
  - {press: bwy_adams_<track>_raise, expect: [adams_xr, refusal = ''], for: 1s}
