format: 1
description: A reading that freezes as a train comes warns, with an alarm.
covers: [5]
trains:
  a: {track: t1, direction: west}
steps:
  - {when: t1_east_ez < 85.0, fault: {stuck: t1_east_ez}}
  - {expect: [NOT elm_xr, t1_alarm], within: 1.2s}
passages:
  - {warning: {min: 30s}}
