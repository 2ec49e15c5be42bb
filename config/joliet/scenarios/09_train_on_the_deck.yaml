format: 1
description: Signal 16 shows only red over yellow toward a train that stands on the steel deck, or short of it.
covers: [7, 9]
attended: true
strict: true
each:
  - {length: [400ft, 60ft], place: -2600ft}
  - {length: 400ft, place: -1800ft}
trains:
  ahead:
    {track: northward_south, direction: north, speed: 20mph, length: <length>, at: 200s,
     moves: [{stop: <place>, wait: 10min, speed: 20mph}]}
  behind: {track: northward_south, direction: north, speed: 20mph, length: 400ft, at: 500s}
steps:
  - {at: 500s, expect: signal_16_top_red AND signal_16_lower_yellow, within: 10s}
  - {expect: NOT signal_16_top_yellow AND NOT signal_16_top_green, for: 5min}
