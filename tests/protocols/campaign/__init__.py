"""The fault campaign: seeded runs of the real drivers against devices that misbehave.

`draw` turns a seed into a `plan`. `play` runs it against the models in `devices`, which write a `trace`.
`observer` judges the trace, and `shrink` cuts a failing plan down. The plan, the trace, the devices and the
observer import nothing from wayside, so a mistake in a driver cannot also be in its judge.
"""
