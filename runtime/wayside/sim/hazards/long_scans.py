"""The logic scanned less often. Where noise leaves no scan to skip, most of them meet no new reading."""

from __future__ import annotations

from collections import defaultdict

from wayside.lang.types import Raw
from wayside.sim.hazards.baseline import Baseline
from wayside.sim.hazards.exercises import Exercise, Exercises
from wayside.text.durations import SECOND

#: With the longer scan, an output may change this much sooner or later.
_SLACK = SECOND // 2


def acts_alike(usual: Exercises, slowed: Exercises, exercise: Exercise) -> bool:
    """Whether both fail alike, and work each output alike. Logic that counts its scans does not."""
    runs = Baseline(usual, exercise), Baseline(slowed, exercise)
    first, second = ({it.kind for it in run.failures} for run in runs)
    ours, theirs = map(_changes, runs)
    return first == second and all(
        len(ours[tag]) == len(theirs[tag])
        and all(abs(one - other) <= _SLACK for one, other in zip(ours[tag], theirs[tag], strict=True))
        for tag in runs[0].history.tags
    )


def _changes(run: Baseline) -> defaultdict[str, list[int]]:
    """When each output that the field acts on changed."""
    times, last, watched = defaultdict[str, list[int]](list), dict[str, Raw](), run.sim.field.watched
    for time, values in run.outputs:
        for tag, value in zip(run.history.tags, values, strict=True):
            if tag in watched and last.setdefault(tag, value) != value:
                times[tag].append(time)
                last[tag] = value
    return times
