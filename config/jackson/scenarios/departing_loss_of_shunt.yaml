format: 1
description: A departing train's loss of shunt, within 25 s of the island, does not start the warning again.
covers: [C5, C7]
each:
  - {track: [eb, wb], way: east, far: east, beyond: 50ft}
trains:
  freight: {track: <track>, direction: <way>, speed: 40mph}
steps:
  - {clears: {freight: <beyond>}, after: 19s, fault: {loss_of_shunt: <track>_<far>_tr}, for: 3s}
  - {expect: us127_xr, for: 20s}
