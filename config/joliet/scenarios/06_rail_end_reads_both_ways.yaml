format: 1
description: A rail end that reads both seated and lifted counts as neither.
covers: 6
each: {n: [1, 2, 3, 4]}
steps:
  - {boat: 1s, fault: {stuck_true: rail_end_<n>_seated}, expect: NOT rsr, for: 20s}
  - {expect: nsr AND bridge_locked, within: 2min}
  - {fault: {stuck_true: rail_end_<n>_lifted}, expect: NOT nsr, for: 1s}
  - {when: nsr, fault: {stuck_false: rail_end_<n>_seated}, expect: NOT nsr, for: 1s}
