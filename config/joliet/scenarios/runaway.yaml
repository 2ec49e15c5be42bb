format: 1
description: A train that runs past signal 1 while the bridge is up is derailed short of the river.
provokes: derailment
trains:
  runaway: {track: southward, direction: south, obeys: false}
steps:
  - {boat: 5min}
  - {stands: {runaway: [-1030ft, -1010ft]}}
