format: 1
description: >-
  An engine from the north stands on the steel deck. A second one comes up to it from signal 2 and goes back. That is not
  the first one leaving, so the lamp stays lit.
covers: 7
steps:
  - {press: trap_reset, expect: NOT trap_lamp}
  - {after: 1s, fault: {failed_circuit: deck_north_tr}, for: 8s}
  - {after: 10s, fault: {failed_circuit: north_exit_tr}}
  - {after: 8s, fault: {failed_circuit: deck_south_tr}, for: 8s}
  - {after: 8s, mend: all, expect: trap_lamp, for: 20s}
