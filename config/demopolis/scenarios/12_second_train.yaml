format: 1
description: A second train is served, whether it calls in the warning, behind a seated span or as the span rises.
covers: 12
each: {gap: [3min, 8min, 570s]}
trains:
  first: {track: main, direction: south}
  second: {track: main, direction: south, at: <gap>}
steps:
  - {clears: {first: 300ft}}
  - {expect: home_north_green, within: 9min}
  - {clears: {second: 300ft}, expect: span_raise, within: 6s}
