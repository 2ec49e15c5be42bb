format: 1
directions: [north, south]
tracks:
  main:
    title: Frisco main
    speed: {south: 15mph, north: 10mph}
    circuits:
      north_outer_tr: [-11060ft, -10860ft]
      north_inner_tr: [-10860ft, -10660ft]
      bridge_tr: [-300ft, 300ft]
      south_inner_tr: [7500ft, 7700ft]
      south_outer_tr: [7700ft, 7900ft]
signals:
  home_north: {track: main, at: -300ft, facing: south, proceed: home_north_green}
  home_south: {track: main, at: 300ft, facing: north, proceed: home_south_green}
spans:
  span:
    extent: [-100ft, 100ft]
    travel: 75s
    rests: up
    seated: span_seated
    up: span_up
    raise: span_raise
    lower: span_lower
    power: ac_power_on
    beam: beam_clear
    beam_on: beam_on
    lights: {green: nav_green, yellow: nav_yellow, red: nav_red, siren: siren}
traffic:
  every: 25min
  trains:
    - {track: main, direction: south, length: 2500ft}
    - {track: main, direction: north, length: 1500ft}
panel:
  lamps:
    - {tag: siren, label: Sirens, colour: yellow}
    - {tag: beam_on, label: Boat detector on}
    - {tag: beam_broken_lamp, label: Beam broken, colour: red}
    - {tag: beam_alarm, label: Boat detector stuck, colour: red}
    - {tag: maintenance, label: Maintenance control, colour: blue}
    - {tag: ac_power_on, label: A.C. power off, lit_when: false, colour: red}
    - {tag: main.north.trains, label: Trains from the north}
    - {tag: main.south.trains, label: Trains from the south}
