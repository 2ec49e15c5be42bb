format: 1
description: A lamp that is out is an alarm.
covers: [10]
steps:
  - {expect: NOT elm_lamp_alarm}
  - {set: {elm_lamps_ok: false}, expect: elm_lamp_alarm}
