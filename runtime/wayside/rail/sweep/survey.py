"""The stages of a sweep: steady trains, their thresholds, failed circuits, and acceleration."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import TypeAdapter, ValidationError

from wayside.rail.layout.model import RailLayout, rail_layout
from wayside.rail.layout.reach import predicted_crossings
from wayside.rail.layout.trains import Rate, TrainLength
from wayside.rail.sweep.acceleration import RateSearch, Weakness
from wayside.rail.sweep.gathering import Gathering, gathering_at
from wayside.rail.sweep.thresholds import Threshold, find_thresholds
from wayside.rail.sweep.trials import Outcome, Trial, Way
from wayside.rail.sweep.workers import Workers
from wayside.site import Site
from wayside.site.yaml.fields import FOOT, MPH, Speed, between
from wayside.site.yaml.tree import text_at
from wayside.text.diagnostics import InputError, Source, unknown
from wayside.text.durations import MINUTE, SECOND

#: A circuit fails just before the train, and long enough before for cut-outs and sticks to have timed out.
_JUST_BEFORE, _LONG_BEFORE = 10 * SECOND, 16 * MINUTE
#: An analogue approach also gets a train so slow that the noise all but hides it, in mph or in km/h.
_CRAWL_MPH, _CRAWL_KMH = 2, 3
#: There, the other lengths run only at the limit and at every so many speeds below it.
_OTHER_LENGTHS_EVERY = 4
_Step = Annotated[Speed, between(0.5 / 3.6, 500 / 3.6, lambda speed: f"{speed * 3.6:g}km/h")]


@dataclass(frozen=True)
class SweepScope:
    """What to sweep. Thresholds, failures and acceleration are tried with the first of `lengths`.

    A crossing with analogue approaches must allow for a train that gathers speed at `rate`.
    """

    ways: tuple[Way, ...]
    crossings: tuple[str, ...]
    lengths: tuple[float, ...]
    step: float
    rate: float
    failures: bool = True
    acceleration: bool = True


@dataclass(frozen=True)
class Survey:
    """`weaknesses` has each crossing's for a train that gathers speed once timed, and `weakest` is the least
    of them again for a train that does so while it is timed. `gathering` is for the crossings with
    analogue approaches."""

    layout: RailLayout
    scope: SweepScope
    steady: tuple[Outcome, ...]
    thresholds: tuple[Threshold, ...]
    with_failure: tuple[Outcome, ...]
    weaknesses: dict[str, Weakness]
    weakest: Weakness | None
    gathering: dict[str, Gathering]
    trials_run: int

    @property
    def judged(self) -> list[Outcome]:
        """The trains that are held to the limits."""
        gathering = {it.trial: it for found in self.gathering.values() for it in found.judged}
        return [*self.steady, *self.with_failure, *gathering.values()]

    @property
    def failing(self) -> list[Outcome]:
        return [outcome for outcome in self.judged if outcome.failures]

    @property
    def worst(self) -> Outcome:
        """The train with the least warning to spare, among those that failed if any did."""

        def spare(outcome: Outcome) -> float:
            passages = [p for name, p in outcome.passages.items() if name in self.scope.crossings]
            return min((passage.warning - passage.least for passage in passages), default=math.inf)

        return min(self.failing or self.judged, key=spare)


def scope_of(
    site: Site,
    *,
    tracks: Sequence[str] = (),
    directions: Sequence[str] = (),
    crossings: Sequence[str] = (),
    lengths: Sequence[str] = (),
    step: str | None = None,
    rate: str | None = None,
) -> SweepScope:
    """The whole layout, but for what is named. Raises InputError."""
    layout = rail_layout(site.layout)
    if not layout.crossings:
        hint = "A sweep needs `tracks` and `crossings` in layout.yaml. `wayside sim` does not."
        raise InputError.at(None, f"{site.name} has no crossing to sweep", hint)
    tracks, directions, crossings = (
        [name.lower() for name in names] for names in (tracks, directions, crossings)
    )
    named = (
        ("track", tracks, tuple(layout.tracks)),
        ("direction", directions, layout.directions),
        ("crossing", crossings, tuple(layout.crossings)),
    )
    if errors := [
        e for what, names, known in named for name in names for e in unknown(what, name, known, None)
    ]:
        raise InputError(errors)
    crossings = crossings or list(layout.crossings)
    ways = tuple(
        (name, direction)
        for name, track in layout.tracks.items()
        for direction in track.speed
        if name in (tracks or [name])
        and direction in (directions or [direction])
        and any(name in layout.tracks_at(crossing) for crossing in crossings)
    )
    if not ways:
        raise InputError.at(
            None, "no train runs that way over a crossing", "Name other tracks or directions."
        )
    usual = (600 * FOOT, 60 * FOOT, 5000 * FOOT) if layout.imperial else (200.0, 20.0, 1500.0)
    sizes = tuple(dict.fromkeys(_quantity("length", TrainLength, text) for text in lengths)) or usual
    stride = _quantity("step", _Step, step or ("5mph" if layout.imperial else "10km/h"))
    crossed = [name for name in crossings if any(track in layout.tracks_at(name) for track, _ in ways)]
    gathering = _quantity("rate", Rate, rate or "0.5mph/s")
    return SweepScope(ways, tuple(dict.fromkeys(crossed)), sizes, stride, gathering)


def _quantity(name: str, type: Any, text: str) -> float:
    try:
        return float(TypeAdapter(type).validate_python(text_at(text, Source("", "").span())))
    except ValidationError as error:
        problem = error.errors()[0]["ctx"]["error"]
        raise InputError.at(None, f"the {name}: {problem}", getattr(problem, "hint", "")) from None


def survey(workers: Workers, scope: SweepScope) -> Survey:
    layout = workers.layout
    steady = workers.run("speeds and lengths", list(_grid(layout, scope)))
    of_first_length = [outcome for outcome in steady if outcome.trial.length == scope.lengths[0]]
    thresholds, tried = find_thresholds(workers, of_first_length, scope.crossings)
    sides = dict.fromkeys(side.trial for t in thresholds for side in (t.below, t.above))
    other_lengths = [Trial(trial.way, trial.speed, length) for trial in sides for length in scope.lengths[1:]]
    on_grid = {outcome.trial for outcome in steady}
    steady += tried + workers.run(
        "either side of each threshold", [t for t in other_lengths if t not in on_grid]
    )
    with_failure = workers.run("failed circuits", list(_failures(layout, scope))) if scope.failures else []
    searches = {name: RateSearch(workers, name) for name in scope.crossings if scope.acceleration}
    weaknesses = {
        name: found for name, search in searches.items() if (found := search.after_timing(thresholds))
    }
    least = min(weaknesses, key=lambda name: weaknesses[name].rate, default=None)
    weakest = searches[least].during_timing(weaknesses[least]) if least else None
    gathering = {
        name: trains
        for name in searches
        if (trains := gathering_at(workers, name, scope.ways, scope.lengths[0], scope.rate))
    }
    return Survey(
        layout,
        scope,
        tuple(steady),
        tuple(thresholds),
        tuple(with_failure),
        weaknesses,
        weakest,
        gathering,
        workers.trials_run,
    )


def _grid(layout: RailLayout, scope: SweepScope) -> Iterator[Trial]:
    for track, direction in scope.ways:
        limit = layout.tracks[track].speed[direction]
        steps = [n * scope.step for n in range(1, math.ceil(limit / scope.step))]
        # The longest warning that counts is often that of the slowest train held to the limit on it.
        slowest_held = [layout.limits(name).max_from for name in scope.crossings]
        is_analogue = bool(predicted_crossings(layout, track, layout.sign(direction)))
        steps += [_CRAWL_MPH * MPH if layout.imperial else _CRAWL_KMH / 3.6] * is_analogue
        speeds = {round(speed, 7): speed for speed in (*steps, *slowest_held, limit) if 0 < speed <= limit}
        for rank, speed in enumerate(sorted(speeds.values()), 1):
            is_skipped = is_analogue and (rank == 1 or (len(speeds) - rank) % _OTHER_LENGTHS_EVERY)
            for n, length in enumerate(scope.lengths[: 1 if is_skipped else None]):
                yield Trial((track, direction), speed, length, whole_logic=n == 0, seed=n * is_analogue)


def _failures(layout: RailLayout, scope: SweepScope) -> Iterator[Trial]:
    for track, direction in scope.ways:
        limit = layout.tracks[track].speed[direction]
        cases = ((1, _JUST_BEFORE), (1, _LONG_BEFORE), (2 / 3, _JUST_BEFORE), (1 / 3, _JUST_BEFORE))
        for circuit in layout.tracks[track].stretches:
            for part, lead in cases:
                yield Trial((track, direction), limit * part, scope.lengths[0], circuit, lead)
