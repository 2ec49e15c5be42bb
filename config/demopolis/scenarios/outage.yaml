format: 1
description: An outage is not a train. It starts no cycle, and it does not lift the span in front of one.
trains:
  freight: {track: main, direction: south}
steps:
  - {fault: {outage: all}, for: 10s}
  - {after: 1s, expect: nav_green AND NOT siren, for: 1min}
  - {send: freight}
  - {when: home_north_green, fault: {outage: all}, for: 10s}
  - {expect: home_north_green AND span_seated, within: 6s}
  - {clears: {freight: 300ft}, expect: span_seated}
