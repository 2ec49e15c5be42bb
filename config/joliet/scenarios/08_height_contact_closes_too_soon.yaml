format: 1
description: A height contact that closes within 30 s of the span leaving its seats is not believed.
covers: 8
each:
  - {contact: [span_up_a, span_up_b], after: 28s, green: false}
  - {contact: span_up_a, after: 32s, green: true}
steps:
  - {boat: 1min, fault: {outage: tower}}
  - {when: NOT rail_end_1_seated, after: <after>, fault: {stuck_true: <contact>}}
  - {after: 15s, expect: span_up = <green>}
