"""Trends: any span of the recording, reduced to the columns of a chart with every peak kept.

A day may hold a million changes of one tag, so Python must not touch each one. `bursts.py` has SQLite group
a segment's changes by column, between one *mark* and the next: a change of quality, a force or a fault. It
takes single events only where SQLite cannot rank the values, or where the clock stepped back.
`tracing.py` then follows a tag through those groups, and leaves out what is not a reading. `reading.py` does
that for the segments of a span, the newest first, for as long as its caller can wait.
"""
