"""The weakness of a predictor: a train that gathers speed on its approach comes sooner than foreseen."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

from wayside.rail.layout.reach import own_approaches
from wayside.rail.sweep.acceleration import GENTLEST, HARDEST, least_rate
from wayside.rail.sweep.trials import Outcome, Trial, Way
from wayside.rail.sweep.workers import Workers
from wayside.site.yaml.fields import MPH

#: The speeds from which a train gathers speed, in mph and in km/h.
_FROM_MPH, _FROM_KMH = (15, 30, 50), (25, 50, 80)
#: It starts to this many seconds before a steady train would start the warning. Which is worst depends on
#: how soon the logic notices.
_LEADS = (0, 6, 20)
_PRECISION = 1.02
_STAGE = "trains that gather speed"


@dataclass(frozen=True)
class Gathering:
    """At one crossing. `judged` gathered speed at the rate that it must allow for. `gentlest` has, for each
    starting speed, the train with the least acceleration found that gets less than the floor."""

    judged: tuple[Outcome, ...]
    gentlest: tuple[Outcome, ...]


def gathering_at(
    workers: Workers, crossing: str, ways: Sequence[Way], length: float, rate: float
) -> Gathering | None:
    """None if no train that can gather speed comes to the crossing over an analogue approach."""
    layout = workers.layout
    speeds = [it * MPH for it in _FROM_MPH] if layout.imperial else [it / 3.6 for it in _FROM_KMH]
    steady = [
        Trial((track, direction), speed, length)
        for track, direction in ways
        if track in layout.tracks_at(crossing)
        and own_approaches(layout, crossing, track, layout.sign(direction))
        for speed in speeds
        if speed < layout.tracks[track].speed[direction]
    ]
    if not steady:
        return None
    judged = workers.run(_STAGE, [replace(it, rate=rate) for it in _starts(workers, crossing, steady)])
    alike = ([it for it in judged if it.trial.speed == speed] for speed in speeds)
    gentlest = (_gentlest(workers, crossing, outcomes) for outcomes in alike if outcomes)
    return Gathering(tuple(judged), tuple(filter(None, gentlest)))


def _starts(workers: Workers, crossing: str, steady: Sequence[Trial]) -> Iterator[Trial]:
    """Each of the trains, with each place at which to open up."""
    layout = workers.layout
    for outcome in workers.run(_STAGE, steady):
        trial, passage = outcome.trial, outcome.passages.get(crossing)
        if passage and passage.starts_at is not None:
            sign = layout.sign(trial.way[1])
            entrance = sign * layout.extent(trial.way[0])[sign < 0]
            places = {max(entrance, sign * passage.starts_at - lead * trial.speed) for lead in _LEADS}
            yield from (replace(trial, gathers_at=sign * place) for place in sorted(places))


def _gentlest(workers: Workers, crossing: str, judged: Sequence[Outcome]) -> Outcome | None:
    """On the way where the `judged` trains, all of one speed, got the least."""
    floor = workers.layout.limits(crossing).floor

    def warning(outcome: Outcome) -> int:
        return outcome.passages[crossing].warning if crossing in outcome.passages else floor

    def short(trial: Trial, rate: float) -> Outcome | None:
        (outcome,) = workers.run("acceleration", [replace(trial, rate=rate)])
        return outcome if warning(outcome) < floor else None

    worst, *others = sorted(judged, key=warning)
    best: Outcome | None = None
    for known in (worst, *(it for it in others if it.trial.way == worst.trial.way)):
        # One run shows that most starts do no better than the best so far.
        attempt, rate = partial(short, known.trial), known.trial.rate
        if outcome := attempt(best.trial.rate / _PRECISION**2 if best else HARDEST):
            enough = rate if warning(known) >= floor and rate < outcome.trial.rate else GENTLEST
            best = least_rate(attempt, enough, outcome, _PRECISION)
    return best
