"""What `wayside sim` prints and writes."""
