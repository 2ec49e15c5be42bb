format: 1
directions: [west, east]
tracks:
  t1:
    title: Track 1
    speed: {west: 79mph, east: 79mph}
    circuits:
      t1_island_tr: [-80ft, 80ft]
    approaches:
      t1_west_ez: {far: -5900ft, near: -80ft}
      t1_east_ez: {far: 5900ft, near: 80ft}
  t2:
    title: Track 2
    speed: {west: 79mph, east: 79mph}
    circuits:
      t2_island_tr: [-80ft, 80ft]
    approaches:
      t2_west_ez: {far: -5900ft, near: -80ft}
      t2_east_ez: {far: 5900ft, near: 80ft}
crossings:
  elm:
    title: Elm street
    road: [-30ft, 30ft]
    across: 45ft
    warning: {min: 30s, max: 35s, max_from: 10mph}
    extra_gates:
      elm_north: &gate {fall: 10s, rise: 8s}
      elm_south: *gate
      elm_north_exit: *gate
      elm_south_exit: *gate
    loops: elm_vehicle_clear
    traffic_signal: {call: [45s, 50s], flashers_within: 17s, transfer: 14s, cars: 4}
rest: {elm_lamps_ok: true}
traffic:
  first: 10s
  every: 150s
  trains:
    - {track: t1, direction: east, speed: 79mph, length: 600ft}
    - {track: t2, direction: west, speed: 40mph, length: 1500ft}
    - {track: t1, direction: east, speed: 60mph, length: 800ft}
    - {track: t2, direction: west, speed: 35mph, length: 600ft}
panel:
  boards:
    - title: Maintainer
      lamps:
        - {tag: t1_alarm, label: Track 1, colour: red}
        - {tag: t2_alarm, label: Track 2, colour: red}
        - {tag: elm_gate_alarm, label: Gate out of position, colour: red}
        - {tag: elm_lamp_alarm, label: Lamp out, colour: red}
        - {tag: elm_loop_alarm, label: Loops, colour: red}
        - {tag: elm_signal_alarm, label: Traffic signal, colour: red}
