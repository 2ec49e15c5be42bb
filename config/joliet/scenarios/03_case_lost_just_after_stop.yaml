format: 1
description: A route stays locked if its own signal's case is lost within 1 s of proceed, and not for any other loss.
covers: 3
each:
  - {signal: 1, route: "lever_7_reverse, lever_10_reverse", case: north_case, delay: 0.9s, held: true}
  - {signal: 1, route: "lever_7_reverse, lever_10_reverse", case: north_case, delay: 1.1s, held: false}
  - {signal: 2, route: "lever_6_reverse, lever_8_reverse, lever_10_reverse", case: north_case, delay: 0.9s, held: true}
  - {signal: 14, route: "lever_11_reverse", case: south_case, delay: 0.9s, held: true}
  - {signal: 15, route: "lever_11_reverse", case: south_case, delay: 0.9s, held: true}
  - {signal: 16, route: "lever_11_reverse, lever_12_reverse", case: south_case, delay: 0.9s, held: true}
  - {signal: [14, 15], route: "lever_11_reverse", case: north_case, delay: 0.9s, held: false}
  - {signal: 16, route: "lever_11_reverse, lever_12_reverse", case: north_case, delay: 0.9s, held: false}
  - {signal: 1, route: "lever_7_reverse, lever_10_reverse", case: south_case, delay: 0.9s, held: false}
steps:
  - {description: Prove the bridge., boat: 1s, expect: nsr AND rsr AND bridge_locked, within: 2min}
  - {press: lever_9_reverse, expect: lever_9}
  - {press: [<route>]}
  - {after: 4s, press: lever_<signal>_reverse, expect: signal_<signal>_proceed}
  - {press: lever_<signal>_normal}
  - {after: <delay>, set: {<case>_ok: false}}
  - {after: 31s, expect: signal_<signal>.in_use = <held>}
