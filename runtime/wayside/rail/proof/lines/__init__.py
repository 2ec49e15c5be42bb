"""Proves the least warning at crossings on a TRACK_LINE, whose logic is too large for the general search.

The proof is by induction over scans. `timetable` says when a steady train shunts each circuit. `tracker` and
`crossings` say what the library's blocks should then believe of it. None of that is trusted: `induction` has
the solver check that each fact holds after the first scan of the site's real logic, and after every later
one. If the site's logic differs from what the facts expect, the proof fails, and can never be false.
"""
