format: 1
description: The pump stops while the rack is lost, and the sump is pumped out once it is back.
steps:
  - {when: pump AND water <= 30, fault: {outage: rack}, expect: alarm, within: 1s}
  - {after: 11s, expect: water > 40}
  - {mend: all, expect: pump AND NOT alarm, within: 30s}
  - {expect: water <= 20, within: 40s}
