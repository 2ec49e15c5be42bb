format: 1
description: With one cam contact stuck closed, the barrier raises its alarm, and still pauses, rises and falls on time.
covers: [4, 5, 6]
each: {cam: [down, warn, up]}
trains:
  first: {track: eb, direction: east}
  second: {track: wb, direction: east, at: 2min}
steps:
  - {fault: {stuck_true: north_cam_<cam>}}
  - {at: 5.1s, expect: NOT north_motor AND NOT north_lid_down, for: 7.8s}
  - {expect: north_alarm, within: 1.2s}
  - {at: 4min, expect: north_lid_down AND north_cam_down AND NOT north_motor}
passages:
  - {gates_down: {min: 13s}}
