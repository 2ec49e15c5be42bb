format: 1
description: A light engine, which leaves CC before it enters DA, is timed like any other train.
covers: [6]
trains:
  engine: {track: t1, direction: west, speed: 17.5mph, length: 40ft, from: 3600ft, moves: [{stop: 700ft}]}
steps:
  - {reaches: {engine: 2800ft}, expect: west_xr}
  - {reaches: {engine: 793ft}, expect: west_xr}
  - {reaches: {engine: 790ft}, expect: NOT west_xr}
