format: 1
description: The raise button does nothing for a train that is running past the platform.
covers: [10]
trains:
  express: {track: t2, direction: west}
steps:
  - {reaches: {express: 1100ft}, press: platform_raise, expect: NOT hale_xr AND NOT wheaton_xr, for: 5s}
