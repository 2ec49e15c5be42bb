format: 1
directions: [west, east]
tracks:
  single:
    speed: {east: 20mph}
    circuits:
      west_tr: [-1000ft, -50ft]
      island_tr: [-50ft, 50ft]
      east_tr: [50ft, 100ft]
crossings:
  mill: {road: [-20ft, 20ft]}
