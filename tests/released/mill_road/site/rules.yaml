format: 1
rules:
  island_warns: {always: island_tr OR NOT mill_xr}
