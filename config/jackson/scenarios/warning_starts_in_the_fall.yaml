format: 1
description: A train that comes while the barriers fall takes them down and up again, with a full pause.
covers: [7, C7]
each: {delay: [0.5s, 2.5s, 4.9s]}
trains:
  first: {track: eb, direction: east}
  second: {track: wb, direction: east}
steps:
  - when: north_cam_up AND north_motor
  - {after: <delay>, send: second}
  - {expect: north_cam_down AND north_red, within: 5s}
  - when: north_cam_warn
    expect: north_cam_warn AND NOT north_motor
    for: 8s
passages:
  - {train: second, warning: {min: 29s}, gates_down: {min: 10s}}
