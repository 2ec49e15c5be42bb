format: 1
description: >-
  Another railroad's track counts as occupied while the rack is doubted, and is proved clear afresh. Losing the
  interlocking changes nothing there, and neither loss is shown as a power failure.
covers: [11, 7, C9]
steps:
  - {fault: {outage: tower}}
  - {expect: fifth_xr AND taft_xr AND garfield_xr AND NOT bwy_power_off_lamp, for: 3s}
  - {set: {ac_power_on: false}, expect: bwy_power_off_lamp}
  - set: {rack_ok: false}
    expect:
      - main.fifth_wabash.occupied AND main.taft_wabash.occupied AND main.garfield_mc.occupied
      - NOT bwy_power_off_lamp
