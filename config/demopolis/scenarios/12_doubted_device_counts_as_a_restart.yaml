format: 1
description: The waits after a restart start again when the bridge's device has been doubted, though its readings never changed.
covers: 12
start: {span: seated}
each:
  - {contact: true}
  - {contact: false}
steps:
  - {set: {bridge_ok: false, span_seated: <contact>}, for: 10s}
  - {set: {bridge_ok: true}, for: 1s}
  - {set: {span_seated: true}, expect: span_raise, not_before: 118.9s, within: 119.1s}
