# Here plant.st works the floats, and the steps watch its level.
format: 1
description: The pump keeps the level between the floats, and copes with a storm.
steps:
  - {when: water > 70, expect: pump, within: 3s}
  - {expect: water <= 20 AND NOT pump, within: 40s}
  - {when: starts = 2, set: {inflow: 15}, expect: pump AND water > 50, for: 20s}
  - {set: {inflow: 10}}
  - {expect: [water > 10, water < 90, NOT alarm], for: 5m}
