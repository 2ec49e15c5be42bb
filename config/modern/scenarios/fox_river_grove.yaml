format: 1
description: >-
  Why the call must come early. At Fox River Grove in 1995 (NTSB HAR-96/02), the signal had about 20 s, and its green
  came only seconds before a train struck a school bus. With the call that late, the queue is still on the tracks.
covers: [8]
provokes: queue_on_tracks
trains:
  a: {track: t1, direction: east}
steps:
  - {delay_call: 27s}
passages:
  - {call: [18s, 23s], green: [2s, 9s]}
