format: 1
description: >-
  Each lever works its own machine, whose stroke counts after 3 s. It is refused under a train or when ordered both
  ways. A machine that jams is cut off after 10 s.
covers: [1, 2, 3]
each:
  - {n: [6, 7, 8], circuit: north_os_tr}
  - {n: [10, 11, 12], circuit: south_os_tr}
steps:
  - {description: Prove the bridge., boat: 1s, expect: nsr AND rsr AND bridge_locked, within: 2min}
  - {press: lever_9_reverse, expect: lever_9}
  - {press: [lever_<n>_reverse, lever_<n>_normal], expect: refused_lever = <n> AND why = BOTH_WAYS}
  - {after: 1s, press: lever_<n>_reverse, expect: switch_<n>_to_reverse AND NOT switch_<n>.agrees, for: 2.9s}
  - {expect: switch_<n>.agrees AND NOT switch_<n>_to_reverse, within: 0.2s}
  - {fault: {failed_circuit: <circuit>}, press: lever_<n>_normal, expect: lever_<n> AND why = TRACK_OCCUPIED, for: 1s}
  - {after: 6s, fault: {jam: switch_<n>}, press: lever_<n>_normal, expect: switch_<n>_to_normal AND why = NO_REASON}
  - {expect: NOT switch_<n>_to_normal, not_before: 9.9s, within: 10.1s}
  - {mend: all, press: lever_<n>_normal, expect: switch_<n>.agrees, not_before: 2.9s, within: 3.1s}
