"""Traffic for `wayside demo`, and its picture on a terminal."""
