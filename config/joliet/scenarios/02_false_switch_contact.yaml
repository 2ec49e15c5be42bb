format: 1
description: A contact that closes in mid-stroke does not stop the machine, or clear a signal over open points.
covers: 2
trains:
  engine: {track: plant, direction: south, length: 200ft}
steps:
  - {press: lever_11_reverse}
  - {after: 1s, press: lever_14_reverse, fault: {stuck_true: switch_11_is_reverse}}
  - {expect: signal_14_proceed, not_before: 1.9s, within: 2.1s}
  - {send: engine}
  - {clears: {engine: 1100ft}}
