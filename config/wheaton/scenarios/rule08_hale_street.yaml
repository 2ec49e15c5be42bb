format: 1
description: Hale street starts at CC for a train timed through C at 17 mph or less, and sooner for any other.
covers: [8]
each:
  - {through_c: 16.5mph, then: 16.5mph, from: 1598ft, to: 1601ft}
  - {through_c: 17.5mph, then: 10mph, from: 1758ft, to: 1761ft}
  - {through_c: 30mph, then: 15mph, from: 2297ft, to: 2300ft}
trains:
  train:
    track: t1
    direction: west
    speed: <through_c>
    length: 300ft
    from: 5100ft
    moves:
      - {at: 2299ft, speed: <then>}
      - {stop: 900ft}
steps:
  - {reaches: {train: <to>}, expect: hale_xr}
  - {reaches: {train: <from>}, expect: NOT hale_xr}
  - {stands: {train: [890ft, 910ft]}, expect: hale_gate_down}
