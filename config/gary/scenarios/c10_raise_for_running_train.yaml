format: 1
description: Neither a watchman nor a crew can raise the gates in front of a running train, and the panel says why.
covers: [C10, 4, 10]
each:
  - {speed: 70mph, from: 7700ft, place: 11000ft, end: 12700ft, crossing: broadway, button: bwy_broadway_eb_raise}
  - {speed: 10mph, from: 11300ft, place: 11930ft, end: 12000ft, crossing: washington, button: washington_eb_crew_raise}
trains:
  train: {track: eb, direction: east, speed: <speed>, from: <from>, moves: [{at: <end>, vanish: true}]}
steps:
  - {reaches: {train: <place>}, press: <button>, expect: NOT <crossing>_xr}
  - {expect: refusal = 'The train has not been seen to stop'}
passages:
  - {crossing: <crossing>, warning: {min: 32s}}
