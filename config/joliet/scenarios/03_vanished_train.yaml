format: 1
description: A train that vanishes from the approach after its signal was put back does not shorten the time release.
covers: 3
trains:
  freight: {track: northward_south, direction: north}
  transfer: {track: northward_south, direction: north, length: 200ft, speed: 10mph}
steps:
  - {press: [lever_11_reverse, lever_12_reverse]}
  - {after: 4s, press: lever_16_reverse, send: freight, expect: signal_16_proceed}
  - {after: 10s, press: lever_16_normal, drive: {freight: [{vanish: true}]}, expect: signal_16.in_use, for: 119s}
  - {expect: NOT signal_16.in_use, within: 2s}
  - {description: A train that goes through needs no time release., press: lever_16_reverse, send: transfer}
  - {when: NOT south_os_tr, press: lever_16_normal}
  - {when: south_os_tr, expect: NOT signal_16.in_use, within: 6s}
