format: 1
description: Each side shows two alternating reds or greens, the tower repeats them, and green waits for the span.
covers: 8
each: {side: [east, west]}
steps:
  - {expect: NOT (boat_<side>_red_left OR boat_<side>_red_right OR boat_<side>_green_top), for: 2s}
  - {set: {boat_signal: 1}, expect: boat_<side>_red_left AND repeater_<side>_red_left AND NOT boat_<side>_red_right}
  - {expect: boat_<side>_red_right AND repeater_<side>_red_right AND NOT boat_<side>_red_left, within: 1s}
  - {set: {boat_signal: 2}, expect: boat_<side>_red_left XOR boat_<side>_red_right, for: 3s}
  - {boat: 1min, expect: boat_<side>_green_top AND repeater_<side>_green_top, not_before: 40s, within: 41s}
  - {expect: boat_<side>_green_bottom AND repeater_<side>_green_bottom AND NOT boat_<side>_green_top, within: 1s}
  - {expect: NOT (boat_<side>_red_left OR boat_<side>_red_right), for: 3s}
