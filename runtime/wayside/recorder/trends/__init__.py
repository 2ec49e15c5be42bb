"""Trends: any span of the recording, reduced to the columns of a chart with every peak kept.

A day may hold a million changes of one tag, so Python must not touch each one. `bursts.py` has SQLite group
a segment's changes by column, and looks at single events only in a column where something else happened too.
`tracing.py` then follows a tag through those groups, and leaves out what is not a reading. `reading.py` does
that for the segments of a span, the newest first, for as long as its caller can wait.
"""
