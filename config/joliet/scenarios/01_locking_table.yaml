format: 1
description: Each route locks the levers of its row of the table, and no others.
covers: 1
each:
  - {signal: 1, route: "lever_7_reverse, lever_10_reverse", by_6: 1, by_7: 1, by_8: 0, by_9: 1, by_10: 1, by_11: 0, by_12: 1}
  - {signal: 2, route: "lever_6_reverse, lever_8_reverse, lever_10_reverse", by_6: 2, by_7: 0, by_8: 2, by_9: 2, by_10: 2, by_11: 0, by_12: 2}
  - {signal: 14, route: "lever_11_reverse", by_6: 0, by_7: 0, by_8: 0, by_9: 0, by_10: 14, by_11: 14, by_12: 14}
  - {signal: 15, route: "lever_6_reverse, lever_8_reverse, lever_10_reverse", by_6: 15, by_7: 0, by_8: 15, by_9: 15, by_10: 15, by_11: 0, by_12: 15}
  - {signal: 15, route: "lever_11_reverse", by_6: 0, by_7: 0, by_8: 0, by_9: 0, by_10: 15, by_11: 15, by_12: 15}
  - {signal: 16, route: "lever_6_reverse, lever_8_reverse, lever_10_reverse, lever_12_reverse", by_6: 16, by_7: 0, by_8: 16, by_9: 16, by_10: 16, by_11: 0, by_12: 16}
  - {signal: 16, route: "lever_11_reverse, lever_12_reverse", by_6: 0, by_7: 0, by_8: 0, by_9: 0, by_10: 16, by_11: 16, by_12: 16}
steps:
  - {description: Prove the bridge., boat: 1s, expect: nsr AND rsr AND bridge_locked, within: 2min}
  - {press: lever_9_reverse, expect: lever_9}
  - {press: [<route>]}
  - {after: 4s, press: lever_<signal>_reverse, expect: signal_<signal>_proceed}
  - after: 1s
    expect:
      - locked_by_6 = <by_6> AND locked_by_7 = <by_7> AND locked_by_8 = <by_8> AND locked_by_9 = <by_9>
      - locked_by_10 = <by_10> AND locked_by_11 = <by_11> AND locked_by_12 = <by_12>
