format: 1
description: With one train masked, a train on the other track, or the next one on this track, still warns.
covers: [4, C7]
each:
  - {track: eb, way: east, from: 10000ft, starts: 11260ft, stop: 12300ft}
  - {track: wb, way: west, from: 19700ft, starts: 18260ft, stop: 16000ft}
trains:
  cut: {track: eb, direction: east, speed: 0mph, from: 14500ft, length: 300ft}
  next:
    track: <track>
    direction: <way>
    speed: 40mph
    from: <from>
    moves: [{stop: <stop>}]
steps:
  - {after: 45s, press: bwy_virginia_eb_raise, expect: virginia_xr, within: 5s}
  - {after: 10s, send: next, expect: virginia_xr}
  - {reaches: {next: <starts>}, expect: NOT virginia_xr, for: 20s}
