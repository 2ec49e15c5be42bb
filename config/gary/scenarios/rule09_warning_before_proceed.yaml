format: 1
description: A signal that is cleared for a held train shows proceed 20 s later, even if that train has vanished.
covers: [9, C6]
each:
  - {track: eb, outer: "16", inner: "17", event: "description: It waits."}
  - {track: wb, outer: "31", inner: "30", event: "mend: all"}
steps:
  - {set: {tolleston_<track>_home_at_stop: true}, expect: NOT tolleston_<track>_home_permit}
  - {after: 1s, fault: {failed_circuit: <track>_<outer>_tr}}
  - {after: 8s, fault: {failed_circuit: <track>_<inner>_tr}}
  - {after: 2s, <event>}
  - {after: 7s, set: {tolleston_<track>_home_at_stop: false}}
  - {expect: tolleston_<track>_home_permit, not_before: 19.9s, within: 20.1s}
