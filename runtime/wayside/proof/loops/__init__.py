"""Proofs about logic that is too large for the search: loops over arrays, and arithmetic on speeds.

Both methods follow each loop trip by trip, and give up exactness for speed. They prove, but never refute.
`ranges` bounds every variable, which shows that no scan can fault. `linear_scan` turns a scan into linear
formulas, in which `step_check` checks invariants that the caller suggests.
"""
