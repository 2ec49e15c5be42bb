format: 1
description: A train that slows through all four sections and stops at the platform starts West street only at DC.
covers: [6, 12]
trains:
  local:
    track: t1
    direction: west
    speed: 45mph
    length: 300ft
    from: 4700ft
    moves:
      - {at: 4000ft, speed: 5mph, by: 950ft}
      - {stop: 900ft, wait: 30s, speed: 40mph}
steps:
  - {stands: {local: [890ft, 910ft]}, expect: "HELD(west_xr, T#90s)"}
passages:
  - {crossing: west, starts_at: [790ft, 793ft], kind: restart}
