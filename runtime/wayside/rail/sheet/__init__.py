"""What the railway adds to `wayside sheet`: where each warning starts, and how long it is."""
