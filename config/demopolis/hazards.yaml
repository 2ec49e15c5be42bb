format: 1
accepted:
  - event: stuck_true
    target: bridge_tr
    effect: [open_span, occupied_block]
    reason: >-
      The bridge circuit is all that sees a train between the home signals. If it sticks at clear under a train, it
      reads exactly as if the train had left. Requirement 4 must then lift the span, or requirement 12 clear the signal
      for the next train. If it never sees the train, requirement 7 lifts the span. The track relay is built to fail
      occupied, and the logic rides out a loss of shunt of up to 5 s.
