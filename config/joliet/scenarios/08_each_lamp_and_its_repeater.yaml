format: 1
description: Each boat lamp and its repeater are lit in turn with the other of their colour, and the other colour is dark.
covers: 8
steps:
  - {boat: 1min, expect: span_up, within: 1min}
  - set: {boat_signal: 1}
    expect:
      - boat_east_red_left AND NOT boat_east_red_right AND NOT boat_east_green_top AND NOT boat_east_green_bottom
      - boat_west_red_left AND NOT boat_west_red_right AND NOT boat_west_green_top AND NOT boat_west_green_bottom
      - repeater_east_red_left AND NOT repeater_east_red_right AND NOT repeater_east_green_top AND NOT repeater_east_green_bottom
      - repeater_west_red_left AND NOT repeater_west_red_right AND NOT repeater_west_green_top AND NOT repeater_west_green_bottom
  - after: 1s
    expect:
      - NOT boat_east_red_left AND boat_east_red_right AND NOT boat_east_green_top AND NOT boat_east_green_bottom
      - NOT boat_west_red_left AND boat_west_red_right AND NOT boat_west_green_top AND NOT boat_west_green_bottom
      - NOT repeater_east_red_left AND repeater_east_red_right AND NOT repeater_east_green_top AND NOT repeater_east_green_bottom
      - NOT repeater_west_red_left AND repeater_west_red_right AND NOT repeater_west_green_top AND NOT repeater_west_green_bottom
  - set: {boat_signal: 2}
    expect:
      - NOT boat_east_red_left AND NOT boat_east_red_right AND boat_east_green_top AND NOT boat_east_green_bottom
      - NOT boat_west_red_left AND NOT boat_west_red_right AND boat_west_green_top AND NOT boat_west_green_bottom
      - NOT repeater_east_red_left AND NOT repeater_east_red_right AND repeater_east_green_top AND NOT repeater_east_green_bottom
      - NOT repeater_west_red_left AND NOT repeater_west_red_right AND repeater_west_green_top AND NOT repeater_west_green_bottom
  - after: 1s
    expect:
      - NOT boat_east_red_left AND NOT boat_east_red_right AND NOT boat_east_green_top AND boat_east_green_bottom
      - NOT boat_west_red_left AND NOT boat_west_red_right AND NOT boat_west_green_top AND boat_west_green_bottom
      - NOT repeater_east_red_left AND NOT repeater_east_red_right AND NOT repeater_east_green_top AND repeater_east_green_bottom
      - NOT repeater_west_red_left AND NOT repeater_west_red_right AND NOT repeater_west_green_top AND repeater_west_green_bottom
