format: 1
description: A short train that vanishes for 5 s keeps its warning, and sets no stick.
covers: [C5]
trains:
  engine: {track: t1, direction: west, length: 60ft}
steps:
  - reaches: {engine: 1700ft}
    fault: {loss_of_shunt: [t1_231ca_tr, t1_231cb_tr, t1_231cc_tr, t1_231d_tr, t1_231da_tr]}
    expect: NOT (west_xr OR wheaton_xr OR hale_xr OR main_st_xr OR cross_xr)
    for: 5s
passages:
  - {warning: {min: 27s}}
