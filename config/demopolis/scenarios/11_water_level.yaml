format: 1
description: The detector follows the river up and down, and stays still if both electrodes call.
covers: 11
steps:
  - {expect: NOT detector_up AND NOT detector_down}
  - {set: {water_high: true}, expect: detector_up AND NOT detector_down}
  - {set: {water_low: true}, expect: NOT detector_up AND NOT detector_down}
  - {set: {water_high: false}, expect: detector_down AND NOT detector_up}
  - {set: {water_low: false}, expect: NOT detector_up AND NOT detector_down}
