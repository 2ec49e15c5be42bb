format: 1
description: Contacts that say both up and seated prove neither, so there is no green for a boat or a train.
covers: 3
each:
  - {span: up, call: false, green: nav_green, contact: span_seated}
  - {span: seated, call: true, green: home_north_green, contact: span_up}
start: {span: <span>}
steps:
  - {set: {crew_lower_north: <call>}, expect: <green>}
  - {fault: {stuck_true: <contact>}, expect: NOT <green>, for: 2s}
