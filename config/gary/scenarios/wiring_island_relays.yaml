format: 1
description: A shunt test of the islands. Each one's relay goes straight to its own crossing and track, and starts the warning.
covers: [5, C4]
each: {track: [eb, wb]}
steps:
  - {fault: {failed_circuit: <track>_clarke_island_tr}, for: 10ms, expect: NOT (main.clarke.<track>_track.island_tr OR clarke_xr)}
  - {fault: {failed_circuit: <track>_fifth_island_tr}, for: 10ms, expect: NOT (main.fifth.<track>_track.island_tr OR fifth_xr)}
  - {fault: {failed_circuit: <track>_taft_island_tr}, for: 10ms, expect: NOT (main.taft.<track>_track.island_tr OR taft_xr)}
  - {fault: {failed_circuit: <track>_ninth_island_tr}, for: 10ms, expect: NOT (main.ninth.<track>_track.island_tr OR ninth_xr)}
  - {fault: {failed_circuit: <track>_garfield_island_tr}, for: 10ms, expect: NOT (main.garfield.<track>_track.island_tr OR garfield_xr)}
  - {fault: {failed_circuit: <track>_tenth_island_tr}, for: 10ms, expect: NOT (main.tenth.<track>_track.island_tr OR tenth_xr)}
  - {fault: {failed_circuit: <track>_grant_island_tr}, for: 10ms, expect: NOT (main.grant.<track>_track.island_tr OR grant_xr)}
  - {fault: {failed_circuit: <track>_eleventh_island_tr}, for: 10ms, expect: NOT (main.eleventh.<track>_track.island_tr OR eleventh_xr)}
  - {fault: {failed_circuit: <track>_thirteenth_island_tr}, for: 10ms, expect: NOT (main.thirteenth.<track>_track.island_tr OR thirteenth_xr)}
  - {fault: {failed_circuit: <track>_fifteenth_island_tr}, for: 10ms, expect: NOT (main.fifteenth.<track>_track.island_tr OR fifteenth_xr)}
  - {fault: {failed_circuit: <track>_seventeenth_island_tr}, for: 10ms, expect: NOT (main.seventeenth.<track>_track.island_tr OR seventeenth_xr)}
  - {fault: {failed_circuit: <track>_jackson_st_island_tr}, for: 10ms, expect: NOT (main.jackson_st.<track>_track.island_tr OR jackson_st_xr)}
  - {fault: {failed_circuit: <track>_nineteenth_island_tr}, for: 10ms, expect: NOT (main.nineteenth.<track>_track.island_tr OR nineteenth_xr)}
  - {fault: {failed_circuit: <track>_adams_island_tr}, for: 10ms, expect: NOT (main.adams.<track>_track.island_tr OR adams_xr)}
  - {fault: {failed_circuit: <track>_washington_island_tr}, for: 10ms, expect: NOT (main.washington.<track>_track.island_tr OR washington_xr)}
  - {fault: {failed_circuit: <track>_broadway_island_tr}, for: 10ms, expect: NOT (main.broadway.<track>_track.island_tr OR broadway_xr)}
  - {fault: {failed_circuit: <track>_twentyfirst_island_tr}, for: 10ms, expect: NOT (main.twentyfirst.<track>_track.island_tr OR twentyfirst_xr)}
  - {fault: {failed_circuit: <track>_virginia_island_tr}, for: 10ms, expect: NOT (main.virginia.<track>_track.island_tr OR virginia_xr)}
