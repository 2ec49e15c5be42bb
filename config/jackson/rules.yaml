format: 1
priority: high
rules:
  eb_least_warning:
    description: Rule 1 asks for 20 s. A 60 mph train gets 29 s, or 24 s if it shunts its approach 5 s late.
    train: {at: us127, track: eb}
    after: NOT us127_xr
    for: 24s
  wb_least_warning:
    train: {at: us127, track: wb}
    after: NOT us127_xr
    for: 24s

  eb_island_warns:
    description: An occupied island warns, in the scan that sees it.
    always: eb_island_tr OR NOT us127_xr
  wb_island_warns:
    always: wb_island_tr OR NOT us127_xr
  outage_warns:
    always: rack_ok OR NOT us127_xr
  warning_shows:
    description: A warning runs the flashers and turns both traffic lights red.
    when: NOT us127_xr
    then: (us127_lamp_a XOR us127_lamp_b) AND north_red AND south_red
  one_aspect:
    always: (north_red XOR north_green) AND (south_red XOR south_green)
  no_green_with_a_lid_up:
    description: Either barrier in the road stops both ways, whatever the track circuits say.
    when: NOT north_lid_down OR NOT south_lid_down
    then: NOT north_green AND NOT south_green AND (us127_lamp_a XOR us127_lamp_b)

  north_face_shows:
    when: NOT north_lid_down
    then: north_face_a XOR north_face_b
  north_rises_after_the_lights:
    description: A barrier leaves the road only once the warning has run for 3 s.
    only: north_motor AND main.north.shaft.at_down
    after: NOT us127_xr
    for: 3s
  north_moves_under_red:
    description: Wherever the shaft stands, it turns only once the light has been red for 3 s.
    only: north_motor
    after: north_red
    for: 3s
  north_pauses:
    description: The shaft leaves the warning height only after its pause.
    only: north_motor AND main.north.shaft.at_warn
    after: main.north.shaft.at_warn
    for: 8s
  north_stays_up:
    description: A barrier at the top stays there while the warning lasts.
    when: main.north.shaft.at_up AND NOT us127_xr
    then: NOT north_motor
  north_follows_its_cams:
    description: The logic takes the shaft to be where the cam contacts say, or else it raises the alarm.
    when: NOT north_alarm
    then: >-
      main.north.shaft.at_down = north_cam_down AND main.north.shaft.at_warn = north_cam_warn
      AND main.north.shaft.at_up = north_cam_up
  north_distrusts_a_silent_rack:
    description: While the rack cannot be read, the shaft's position is unknown, so no pause or delay runs.
    when: NOT rack_ok
    then: NOT (main.north.shaft.at_down OR main.north.shaft.at_warn OR main.north.shaft.at_up OR north_motor)
  north_cams_back_up_the_lid:
    description: The lights are red while the warning cam or the top cam is closed, whatever the lid contact says.
    when: north_cam_warn OR north_cam_up
    then: north_red AND south_red
  north_stops_when_stalled:
    description: A stalled motor is off, with its alarm on, from the very scan that finds the stall.
    when: main.north.stalled
    then: north_alarm AND NOT north_motor

  south_face_shows:
    when: NOT south_lid_down
    then: south_face_a XOR south_face_b
  south_rises_after_the_lights:
    only: south_motor AND main.south.shaft.at_down
    after: NOT us127_xr
    for: 3s
  south_moves_under_red:
    only: south_motor
    after: south_red
    for: 3s
  south_pauses:
    only: south_motor AND main.south.shaft.at_warn
    after: main.south.shaft.at_warn
    for: 8s
  south_stays_up:
    when: main.south.shaft.at_up AND NOT us127_xr
    then: NOT south_motor
  south_follows_its_cams:
    when: NOT south_alarm
    then: >-
      main.south.shaft.at_down = south_cam_down AND main.south.shaft.at_warn = south_cam_warn
      AND main.south.shaft.at_up = south_cam_up
  south_distrusts_a_silent_rack:
    when: NOT rack_ok
    then: NOT (main.south.shaft.at_down OR main.south.shaft.at_warn OR main.south.shaft.at_up OR south_motor)
  south_cams_back_up_the_lid:
    when: south_cam_warn OR south_cam_up
    then: north_red AND south_red
  south_stops_when_stalled:
    when: main.south.stalled
    then: south_alarm AND NOT south_motor
