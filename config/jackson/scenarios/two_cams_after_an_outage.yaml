format: 1
description: With two cams closed after an outage, the shaft could be anywhere. It stays still, with its alarm on.
covers: [9, C9]
each:
  - {one: down, other: [warn, up], clear: [true, false]}
  - {one: warn, other: up, clear: [true, false]}
steps:
  - {fault: {jam: north}, set: {north_cam_down: false, eb_island_tr: <clear>}}
  - {fault: {outage: rack}, set: {north_cam_<one>: true, north_cam_<other>: true}, for: 2s}
  - {expect: north_alarm AND north_red AND NOT north_motor, for: 20s}
