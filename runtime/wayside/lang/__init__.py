"""Logic to one typed, immutable IR: the front ends, the checker and the inliner."""
