format: 1
description: A train that does not come is given up alone. The other side's signal clears 2 min later, for a whole 6 min.
covers: [7, 12]
start: {span: seated}
each:
  - {first: north, second: south}
  - {first: south, second: north}
steps:
  - {press: crew_lower_<first>, expect: home_<first>_green}
  - {press: crew_lower_<second>, for: 1s}
  - {skip: 350s, expect: NOT home_<first>_green, not_before: 358.9s, within: 359.1s}
  - {expect: home_<second>_green, not_before: 119.9s, within: 120.1s}
  - {after: 1s, skip: 350s, expect: NOT home_<second>_green, not_before: 358.9s, within: 359.1s}
