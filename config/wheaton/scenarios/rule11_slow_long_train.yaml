format: 1
description: >-
  A long train that has come down to a steady crawl releases West street once it is overdue in DB, without the time for
  a late shunt. The platform's button then finds no train to act on.
covers: [11]
trains:
  long:
    track: t1
    direction: west
    speed: 35mph
    length: 1000ft
    from: 2700ft
    brake: 3mph/s
    moves: [{at: 2000ft, speed: 5mph, by: 1650ft}, {stop: 820ft}]
steps:
  - {when: NOT t1_231db_tr, expect: west_xr, not_before: 7.9s, within: 12s}
  - {press: platform_raise, expect: refusal = 'No train is approaching on that track'}
