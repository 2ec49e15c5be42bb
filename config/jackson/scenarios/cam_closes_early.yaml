format: 1
description: A cam contact that closes for a while between cams only delays the barrier.
covers: [5, C2]
each:
  - {cam: [down, warn, up], time: [4s, 14.5s]}
trains:
  passenger: {track: eb, direction: east}
steps:
  - {at: <time>, fault: {stuck_true: north_cam_<cam>}, for: 5s}
  - {expect: north_green AND north_cam_down AND NOT north_alarm, within: 1min}
passages:
  - {gates_down: {min: 8s}}
