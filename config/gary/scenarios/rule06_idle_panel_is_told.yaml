format: 1
description: Each control of the panel that is not in control says which panel is.
covers: [6, 7]
each:
  - {transfer: true, idle: ave17, owner: Broadway}
  - {transfer: false, idle: bwy, owner: Seventeenth avenue}
steps:
  - {set: {bwy_transfer: <transfer>}, expect: [main.ave17_in_control <> <transfer>, refusal = '']}
  - {press: <idle>_fifteenth_lower, for: 1s, expect: refusal = '<owner> has control of that crossing'}
  - {press: bwy_adams_lower, for: 1s, expect: refusal = ''}
  - {after: 1s, press: <idle>_fifteenth_eb_raise, for: 1s, expect: refusal = '<owner> has control of that crossing'}
  - {press: bwy_adams_lower, for: 1s, expect: refusal = ''}
  - {after: 1s, press: <idle>_fifteenth_wb_raise, for: 1s, expect: refusal = '<owner> has control of that crossing'}
