format: 1
description: A train that leaves over an approach without being seen raises an alarm, before one comes the other way.
trains:
  first: {track: eb, direction: east}
  second: {track: eb, direction: east}
steps:
  - {fault: {stuck_true: eb_east_tr}, send: first}
  - {clears: {first: 50ft}, expect: approach_alarm, within: 6s}
  - {after: 2min, mend: all, send: second, expect: approach_alarm}
  - {clears: {second: 50ft}, expect: NOT approach_alarm, within: 6s}
