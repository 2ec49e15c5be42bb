format: 1
description: Lever 9 frees the bridge only when it is protected and empty, and then locks what protects it.
covers: 4
steps:
  - {expect: uv}
  - {description: Prove the bridge., boat: 1s, expect: nsr AND rsr AND bridge_locked, within: 2min}
  - {press: lever_9_reverse, expect: lever_9}
  - {expect: NOT uv}
  - {press: lever_8_reverse}
  - {after: 4s, press: lever_9_normal, expect: lever_9 AND why = NEEDS_OTHER AND other_lever = 8}
  - {press: lever_8_normal}
  - {after: 1s, press: lever_9_normal, expect: lever_9 AND why = NOT_DETECTED}
  - {after: 3s, fault: {failed_circuit: bridge_tr}}
  - {after: 1s, press: lever_9_normal, expect: lever_9 AND why = TRACK_OCCUPIED}
  - {mend: all, expect: lever_9 AND NOT uv, for: 10s}
  - {press: lever_9_normal, expect: uv}
  - {press: [lever_7_reverse, lever_8_reverse, lever_10_reverse], expect: NOT (lever_7 OR lever_8 OR lever_10)}
