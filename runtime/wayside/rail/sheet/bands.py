"""Sorts the trains that were run into bands of speed that start a warning at the same place."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from wayside.rail.field.roads import Passage
from wayside.rail.layout.model import RailLayout
from wayside.rail.sweep.thresholds import RESOLUTION
from wayside.rail.sweep.trials import Outcome, Way
from wayside.text.durations import MILLISECOND, SECOND

#: A warning that starts this soon after a train enters a circuit, or within two scans, starts at its joint.
_AT_ONCE = 100 * MILLISECOND
#: In metres: what is lost by writing a speed into a scenario, and by summing a train's run.
_ROUNDING = 0.001


@dataclass(frozen=True)
class SpeedBand:
    """`passages` are the trains run in it. `starts_at` is None if their warning had no clear start.

    `circuit` is the one whose joint that is. A start at no joint is that of one speed alone.
    """

    slowest: float
    fastest: float
    starts_at: float | None
    circuit: str | None
    passages: tuple[Passage, ...]


def speed_bands(
    layout: RailLayout, period: int, crossing: str, way: Way, outcomes: Sequence[Outcome]
) -> Iterator[SpeedBand]:
    """From the slowest up. `outcomes` are those of this way that reached the crossing."""
    circuits, sign = layout.tracks[way[0]].circuits, layout.sign(way[1])
    joints = {tag: ends[sign < 0] for tag, ends in circuits.items()}
    lag = max(_AT_ONCE, 2 * period) / SECOND

    def circuit_of(outcome: Outcome) -> str | None:
        start = outcome.passages[crossing].starts_at
        if start is None:
            return None
        past = {tag: sign * (start - joint) for tag, joint in joints.items()}
        entered = [tag for tag in past if -_ROUNDING <= past[tag] <= outcome.trial.speed * lag + _ROUNDING]
        return min(entered, key=past.__getitem__, default=None)

    ordered = sorted(outcomes, key=lambda outcome: outcome.trial.speed)
    groups: list[tuple[str | None, list[Outcome]]] = []
    for outcome in ordered:
        circuit = circuit_of(outcome)
        if not (circuit and groups and groups[-1][0] == circuit):
            groups.append((circuit, []))
        groups[-1][1].append(outcome)
    ends = [[group[0].trial.speed, group[-1].trial.speed] for _, group in groups]
    for n, (below, above) in enumerate(itertools.pairwise(ends)):
        if groups[n][0] and groups[n + 1][0] and above[0] - below[1] <= RESOLUTION:
            below[1] = above[0] = (below[1] + above[0]) / 2
    for (circuit, group), (slowest, fastest) in zip(groups, ends, strict=True):
        passages = tuple(outcome.passages[crossing] for outcome in group)
        start = joints[circuit] if circuit else passages[0].starts_at
        yield SpeedBand(slowest, fastest, start, circuit, passages)
