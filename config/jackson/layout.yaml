format: 1
directions: [west, east]
tracks:
  wb:
    title: Westward main
    speed: {west: 60mph, east: 60mph}
    circuits:
      wb_west_tr: [-2600ft, -50ft]
      wb_island_tr: [-50ft, 50ft]
      wb_east_tr: [50ft, 3000ft]
  eb:
    title: Eastward main
    speed: {east: 60mph, west: 60mph}
    circuits:
      eb_west_tr: [-2600ft, -50ft]
      eb_island_tr: [-50ft, 50ft]
      eb_east_tr: [50ft, 2650ft]
crossings:
  us127:
    title: U.S. 127
    road: [-20ft, 20ft]
    barriers:
      north: &barrier
        to_warn: 2s
        to_up: 3s
        to_down: 5s
        cam: 0.3s
        warn_height: 3.75in
        entry_height: 10.25in
        exit_height: 6in
        lid_height: 1in
      south: *barrier
traffic:
  first: 10s
  every: 80s
  trains:
    - {track: eb, direction: east, speed: 60mph, length: 800ft}
    - {track: wb, direction: west, speed: 60mph, length: 600ft}
    - {track: eb, direction: east, speed: 40mph, length: 1200ft}
    - {track: wb, direction: west, speed: 60mph, length: 800ft}
panel:
  lamps:
    - {tag: main.eb.east_stick, label: EB east stick}
    - {tag: main.eb.west_stick, label: EB west stick}
    - {tag: main.wb.east_stick, label: WB east stick}
    - {tag: main.wb.west_stick, label: WB west stick}
  boards:
    - title: Maintainer
      lamps:
        - {tag: north_alarm, label: North barrier alarm, colour: red}
        - {tag: south_alarm, label: South barrier alarm, colour: red}
        - {tag: approach_alarm, label: Approach missed a train, colour: red}
      buttons: {Reset barriers: barrier_reset}
