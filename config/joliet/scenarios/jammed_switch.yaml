format: 1
description: A machine that jams is cut off after 10 s, and tries again only when its lever is worked.
steps:
  - {fault: {jam: switch_12}, press: lever_12_reverse, expect: switch_12_to_reverse}
  - {expect: NOT switch_12_to_reverse, not_before: 10s, within: 10.1s}
  - {mend: all, expect: NOT switch_12_to_reverse AND NOT switch_12.agrees, for: 1min}
  - {press: lever_12_reverse, expect: switch_12.agrees, within: 3.1s}
