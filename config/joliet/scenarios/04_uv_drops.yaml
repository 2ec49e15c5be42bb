format: 1
description: UV needs every case, and the bridge circuit clear for 5.5 s. The tower's lamps have no part in it.
covers: 4
steps:
  - {fault: {outage: tower}, expect: uv, for: 2s}
  - {after: 1s, fault: {failed_circuit: bridge_tr}, expect: NOT uv, for: 1s}
  - {expect: uv, not_before: 5.5s, within: 5.6s}
  - {fault: {stuck_false: switch_7_is_normal}, expect: NOT uv, for: 1s}
  - {when: uv, set: {north_case_ok: false}, expect: NOT uv}
  - {set: {north_case_ok: true, bridge_ok: false}, expect: NOT uv}
  - {set: {bridge_ok: true, south_case_ok: false}, expect: NOT uv}
  - {set: {south_case_ok: true}, expect: uv}
