# Here plant.st works the floats, and the steps watch its level.
format: 1
description: The pump keeps the level between the floats, and copes with a storm.
steps:
  - {when: water > 80.0, expect: pump, within: 3s}
  - {expect: water <= 20.0 AND NOT pump, within: 40s}
  - {when: starts = 2, set: {inflow: 3.5}, expect: pump AND water > 65.0, for: 20s}
  - {set: {inflow: 2.0}}
  - {expect: [water > 15.0, water < 90.0, NOT alarm], for: 5m}
