format: 1
description: The signal finds a cut wire and says that it is not healthy, which is an alarm.
covers: [8]
steps:
  - {fault: {cut_wire: elm}}
  - {expect: elm_signal_alarm, within: 1s}
  - {expect: elm_xr, for: 20s}
