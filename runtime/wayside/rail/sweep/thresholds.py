"""Finds the speeds at which a crossing starts its warning from another place, by watching it do so."""

from __future__ import annotations

import bisect
import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from wayside.rail.layout.model import RailLayout
from wayside.rail.layout.reach import own_approaches
from wayside.rail.sweep.trials import Outcome, Trial
from wayside.rail.sweep.workers import Workers
from wayside.text.durations import SECOND

#: The two trains that bracket a threshold are no more than this far apart, in m/s: about 0.1 mph.
RESOLUTION = 0.045
#: A smaller step in warning time is only a timer's start sliding over the end of a circuit.
_LEAST_STEP = SECOND // 2


@dataclass(frozen=True)
class Threshold:
    """`below` and `above` are the trains just either side of it."""

    crossing: str
    below: Outcome
    above: Outcome

    @property
    def speed(self) -> float:
        return (self.below.trial.speed + self.above.trial.speed) / 2

    @property
    def starts(self) -> tuple[float | None, float | None]:
        """Where the warning starts for the slower train, and for the faster."""
        return self.below.passages[self.crossing].starts_at, self.above.passages[self.crossing].starts_at


def find_thresholds(
    workers: Workers, grid: Sequence[Outcome], crossings: Sequence[str]
) -> tuple[list[Threshold], list[Outcome]]:
    """The thresholds between the trains of `grid`, all of one length, and the trains run for them."""
    layout = workers.layout
    ordered = sorted(grid, key=lambda outcome: (outcome.trial.way, outcome.trial.speed))
    pairs = [(a, b) for a, b in itertools.pairwise(ordered) if a.trial.way == b.trial.way]
    thresholds, tried = list[Threshold](), list[Outcome]()
    while pairs:
        wide = []
        for slow, fast in pairs:
            differing = [c for c in crossings if start_of(layout, slow, c) != start_of(layout, fast, c)]
            if fast.trial.speed - slow.trial.speed <= RESOLUTION:
                thresholds += _steps(differing, slow, fast)
            elif differing:
                wide.append((slow, fast))
        halves = [Trial(a.trial.way, (a.trial.speed + b.trial.speed) / 2, a.trial.length) for a, b in wide]
        middles = workers.run("speed thresholds", halves)
        tried += middles
        pairs = [
            half for (a, b), middle in zip(wide, middles, strict=True) for half in ((a, middle), (middle, b))
        ]
    thresholds.sort(key=lambda t: (crossings.index(t.crossing), t.below.trial.way, t.speed))
    return thresholds, tried


def start_of(layout: RailLayout, outcome: Outcome, crossing: str) -> int | None:
    """Which stretch between circuits' ends the head was in when the warning started, in running order.

    The crossing's own analogue approach is all one stretch, since the start slides along it with the speed.
    """
    passage = outcome.passages.get(crossing)
    if passage is None or passage.starts_at is None:
        return None
    track, direction = outcome.trial.way
    sign = layout.sign(direction)
    spec = layout.tracks[track]
    edges = sorted({sign * end for ends in spec.circuits.values() for end in ends})
    for approach in (spec.approaches[tag] for tag in own_approaches(layout, crossing, track, sign)):
        edges = [edge for edge in edges if not 0 < approach.share(sign * edge) <= 1]
    return bisect.bisect(edges, sign * passage.starts_at)


def _steps(crossings: Sequence[str], slow: Outcome, fast: Outcome) -> Iterator[Threshold]:
    for crossing in crossings:
        below, above = slow.passages.get(crossing), fast.passages.get(crossing)
        if below and above and abs(below.warning - above.warning) >= _LEAST_STEP:
            yield Threshold(crossing, slow, fast)
