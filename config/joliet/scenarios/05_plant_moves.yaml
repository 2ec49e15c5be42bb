format: 1
description: An engine leaves the coke plant, and another enters it, while the bridge is up for a boat.
covers: 5
trains:
  out: {track: plant, direction: south, length: 200ft}
  in: {track: northward_south, direction: north, length: 200ft}
steps:
  - {boat: 10min, expect: rail_end_1_lifted, within: 1s}
  - {press: lever_11_reverse}
  - {after: 4s, press: lever_14_reverse, send: out, expect: signal_14_proceed AND uv}
  - {clears: {out: 1100ft}, press: lever_14_normal}
  - {after: 31s, press: lever_12_reverse}
  - {after: 4s, press: lever_16_reverse, send: in, expect: signal_16_proceed AND signal_16_lower_yellow}
  - {clears: {in: 270ft}, expect: uv AND rail_end_1_lifted}
