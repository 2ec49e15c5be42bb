format: 1
description: A false shunt just ahead of a standing train would hide its start, so it warns.
covers: [5]
trains:
  a: {track: t1, direction: east, speed: 50mph, moves: [{stop: -700ft, wait: 60s, speed: 60mph}]}
steps:
  - {stands: {a: [-710ft, -690ft]}, after: 45s, expect: elm_xr}
  - {fault: {false_shunt: t1_west_ez}, shunt_at: -680ft}
  - {expect: [NOT elm_xr, t1_alarm], within: 3.5s, for: 10s}
  - {reaches: {a: 0ft}, mend: all}
passages:
  - {warning: {min: 30s}}
