format: 1
description: The panel names the lever that keeps lever 9 reversed, even if the bridge has read locked with the span lifted.
covers: [1, 4]
start: {switch_7: reverse}
steps:
  - fault:
      stuck_true: [bridge_locked, rail_end_1_lifted, rail_end_2_lifted, rail_end_3_lifted, rail_end_4_lifted]
      stuck_false: [rail_end_1_seated, rail_end_2_seated, rail_end_3_seated, rail_end_4_seated]
  - {after: 1s, press: lever_9_normal, expect: lever_9 AND why = NEEDS_OTHER AND other_lever = 7}
