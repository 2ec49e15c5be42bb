format: 1
accepted:
  - event: stuck_true
    target: [north_os_tr, south_os_tr]
    effect: occupied_block
    reason: >-
      Only this circuit sees a train pass its signal. If it is stuck at clear, a train with another behind it reads the
      same as one train that is still on the approach, so the signal stays clear until the first reaches the bridge. The
      track relay is built to fail occupied.
  - event: stuck_true
    target: [north_os_tr, south_os_tr]
    effect: [switch_under_train, derailment]
    reason: >-
      A train that leaves over this circuit, or works the plant, meets no other that could show it. If the circuit sticks
      at clear, it reads exactly as if the train had gone, so the route is released and a switch can be thrown. The track
      relay is built to fail occupied.
