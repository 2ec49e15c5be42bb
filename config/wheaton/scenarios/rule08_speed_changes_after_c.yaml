format: 1
description: >-
  A train is timed through C at under 17 mph. If it then gathers speed, it starts Hale street at CB. If it slows, and
  stops in CB, it is not taken for a steady train that shunts CC late.
covers: [8]
each:
  - {then: 20mph, clear: false}
  - {then: 16.2mph, clear: true}
trains:
  train:
    {track: t1, direction: west, speed: 16.9mph, length: 60ft, from: 4400ft,
     moves: [{at: 2299ft, speed: <then>}, {stop: 1610ft}]}
steps:
  - {reaches: {train: 1761ft}, expect: hale_xr}
  - {reaches: {train: 1758ft}, expect: hale_xr = <clear>, for: 20s}
