format: 1
description: >-
  A press that is kept until the train is known to have stopped is not shown as refused. If the test switch still holds
  the warning, after a cut-out or after a crew has cancelled its own lower button, the panel says so.
covers: [4, 7, 10]
each: {track: [eb, wb]}
steps:
  - {set: {adams_test: true}, press: adams_<track>_crew_lower, for: 100ms}
  - {press: adams_<track>_crew_raise, for: 100ms, expect: "FIND(refusal, 'still holds the warning') > 0"}
  - {set: {adams_test: false}, fault: {failed_circuit: <track>_41_tr}, for: 100ms}
  - {fault: {failed_circuit: <track>_41_tr}, skip: 41s}
  - {press: bwy_adams_<track>_raise, expect: [NOT adams_xr, refusal = '']}
  - {expect: adams_xr, within: 5s}
  - {set: {adams_test: true}, press: bwy_adams_<track>_raise, expect: "FIND(refusal, 'still holds the warning') > 0"}
