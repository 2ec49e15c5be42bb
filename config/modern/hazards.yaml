format: 1
accepted:
  - event: no_shunt
    target: "*_ez"
    effect: [short_warning, late_gates, gate_rises, queue_on_tracks]
    reason: >-
      An approach that does not see its train reads the same as empty track. A train that vanishes is awaited for 60 s,
      but one that is never seen, or that slows down unseen, is warned for only at the island. That sets the track's alarm.
  - event: stuck_true
    target: elm_vehicle_clear
    effect: trapped
    reason: >-
      Loops that are stuck at "no vehicle" read the same as an empty road. The detector is built to fail the other way.
      The exit gates still wait until both entrance gates are down, 14 s after the lights start.
  - event: stalled
    target: [elm_north, elm_south]
    effect: late_gates
    reason: >-
      No logic can lower a gate that is jammed. The flashers give the full warning, the exit gates stay up, the signal
      keeps its green, and elm_gate_alarm calls the maintainer.
  - event: [failed_signal, cut_wire]
    target: elm
    effect: queue_on_tracks
    reason: >-
      A signal in all-way flash clears its queue slowly. The flashers then start with the call, which is enough for a
      steady train. It is not enough if the signal fails after the call, or if the train starts close to the road.
      elm_signal_alarm calls the maintainer.
  - event: [stuck_false, wrong_false]
    target: "*_island_tr"
    effect: short_green
    reason: >-
      Requirement 9 lets the green end when an island is occupied, and a failed island reads the same as a train on it.
      The green still runs for as long as a full queue needs, and the flashers and gates work at once.
