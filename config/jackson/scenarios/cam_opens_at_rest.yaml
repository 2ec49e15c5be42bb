format: 1
description: A cam contact that opens while the shaft is standing neither cuts the pause short nor drops the barrier.
covers: [4, 6]
each: {lasts: [100ms, 5s]}
trains:
  freight: {track: eb, direction: east, speed: 40mph}
steps:
  - {when: north_cam_warn, after: 1s, fault: {stuck_false: north_cam_warn}, for: <lasts>, expect: north_alarm}
  - {at: 12.9s, expect: north_cam_warn AND NOT north_motor}
  - {expect: north_motor, within: 200ms}
  - {when: north_cam_up, after: 1s, fault: {stuck_false: north_cam_up}, expect: NOT north_motor, for: 30s}
  - {expect: north_green AND NOT north_alarm, within: 1min}
