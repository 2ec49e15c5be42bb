format: 1
description: At 70 mph the gates are down 15 to 20 s before the train, and longer at Fifth avenue.
covers: [1, 11, C1, C2, C7]
each:
  - {track: eb, way: east}
  - {track: wb, way: west}
trains:
  train: {track: <track>, direction: <way>}
passages:
  - crossing: [taft, ninth, garfield, tenth, grant, eleventh, thirteenth, fifteenth, seventeenth, nineteenth,
               adams, washington, broadway, twentyfirst, virginia]
    gates_down: [15s, 20s]
  - {crossing: fifth, gates_down: [25s, 35s]}
  - {warning: {min: 32s}, release: {max: 8s}}
