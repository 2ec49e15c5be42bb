format: 1
description: >-
  A clear signal refuses each of the other four, and says why. Only its own lever's lamp is lit: it flashes for 3 s at
  each change.
covers: [1, 9]
each:
  - {signal: 1, route: "lever_7_reverse, lever_10_reverse", a: 2, b: 14, c: 15, d: 16}
  - {signal: 2, route: "lever_6_reverse, lever_8_reverse, lever_10_reverse", a: 1, b: 14, c: 15, d: 16}
  - {signal: 14, route: "lever_11_reverse", a: 1, b: 2, c: 15, d: 16}
  - {signal: 15, route: "lever_6_reverse, lever_8_reverse, lever_10_reverse", a: 1, b: 2, c: 14, d: 16}
  - {signal: 16, route: "lever_11_reverse, lever_12_reverse", a: 1, b: 2, c: 14, d: 15}
steps:
  - {description: Prove the bridge., boat: 1s, expect: nsr AND rsr AND bridge_locked, within: 2min}
  - {press: lever_9_reverse, expect: lever_9}
  - {press: [<route>]}
  - {after: 4s, press: lever_<signal>_reverse, expect: signal_<signal>_proceed}
  - {expect: NOT (lever_<a>_lamp OR lever_<b>_lamp OR lever_<c>_lamp OR lever_<d>_lamp), for: 2.6s}
  - {expect: NOT lever_<signal>_lamp, within: 0.3s}
  - {expect: lever_<signal>_lamp AND NOT signal_<signal>.timing, within: 0.3s, for: 2s}
  - {press: lever_<a>_reverse, expect: refused_lever = <a> AND why = CONFLICTING_SIGNAL}
  - {press: lever_<b>_reverse, expect: refused_lever = <b> AND why = CONFLICTING_SIGNAL}
  - {press: lever_<c>_reverse, expect: refused_lever = <c> AND why = CONFLICTING_SIGNAL}
  - {press: lever_<d>_reverse, expect: refused_lever = <d> AND why = CONFLICTING_SIGNAL}
  - {press: lever_<signal>_normal, expect: NOT signal_<signal>_proceed AND why = NO_REASON}
  - {after: 3.1s, expect: NOT lever_<signal>_lamp, for: 1s}
  - {press: [lever_<signal>_reverse, lever_<signal>_normal], expect: NOT lever_<signal> AND why = BOTH_WAYS}
