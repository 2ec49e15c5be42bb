format: 1
description: A cycle in which the bridge reads locked with the span lifted proves nothing.
covers: 6
steps:
  - {fault: {stuck_true: bridge_locked}, boat: 1s, expect: nsr AND rsr, within: 2min}
  - {press: lever_9_reverse, expect: NOT lever_9 AND why = LOCK_UNPROVED}
  - {mend: all, boat: 1s, expect: NOT nsr, within: 1s}
  - {when: nsr AND bridge_locked, press: lever_9_reverse, expect: lever_9}
