format: 1
description: With no train at the platform, its raise button is refused.
covers: [C10]
steps:
  - {press: platform_raise, expect: platform_raise_refused AND refusal = 'No train is approaching on that track'}
  - {expect: NOT platform_raise_refused, not_before: 9s, within: 10s}
