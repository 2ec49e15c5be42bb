# Each step starts when the one before it has ended.
format: 1
description: The pump starts at the high float, ignores a wave, and stops at the low float.
field: off    # leaves out plant.st, so the steps work the floats
steps:
  - {set: {level_low: true}, expect: NOT pump, for: 5s}
  # A wave lifts the high float for a second.
  - {set: {level_high: true}, expect: NOT pump, for: 1s}
  - {set: {level_high: false}, expect: NOT pump, for: 5s}
  # The sump fills, and is pumped out.
  - {set: {level_high: true}, expect: pump, within: 3s}
  - {after: 10s, set: {level_high: false}, expect: pump, for: 30s}
  - {set: {level_low: false}, expect: NOT pump AND NOT alarm AND starts = 1}
