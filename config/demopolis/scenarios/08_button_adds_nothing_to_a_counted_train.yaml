format: 1
description: A trainman who presses twice is counted once, so the span rises behind his train.
covers: 8
start: {span: seated}
trains:
  local: {track: main, direction: south, from: -400ft, speed: 10mph, length: 100ft}
steps:
  - {press: crew_lower_north, for: 1s}
  - {after: 1s, press: crew_lower_north, skip: 2min}
  - {send: local}
  - {clears: {local: 300ft}, expect: span_raise, within: 5.6s}
