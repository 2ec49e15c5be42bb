format: 1
description: While the signal is not healthy, the flashers start with the call, so the queue has longer to clear.
covers: [9]
strict: true
trains:
  a: {track: t1, direction: east, speed: 60mph}
steps:
  - {fault: {failed_signal: elm}}
  - {when: NOT elm_no_preempt, expect: [NOT elm_xr, elm_signal_alarm]}
passages:
  - {warning: [45s, 50s]}
