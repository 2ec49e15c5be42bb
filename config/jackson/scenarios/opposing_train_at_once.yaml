format: 1
description: A train that enters the approach a moment after another has left it does not inherit the stick.
covers: [1, C7]
each:
  - {way: east, back: west}
  - {way: west, back: east}
trains:
  first: {track: eb, direction: <way>}
  second: {track: eb, direction: <back>}
steps:
  - when: NOT eb_<way>_tr
  - {when: eb_<way>_tr, after: 1s, send: second, expect: NOT us127_xr, within: 100ms}
passages:
  - {train: second, warning: {min: 29s}, release: {max: 8s}}
