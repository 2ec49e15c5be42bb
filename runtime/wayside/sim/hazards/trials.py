"""Tries events in one exercise, as many times as their share of the effort allows.

Effort is counted in scans, and not by the clock, so that the same seed gives the same result anywhere.
"""

from __future__ import annotations

import random
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from wayside.sim.field import Failure
from wayside.sim.hazards.baseline import Baseline
from wayside.sim.hazards.events import NOTHING, Mishap
from wayside.sim.hazards.exercises import Exercises
from wayside.sim.hazards.moments import timings

#: However small its share, an event gets this many trials in each exercise that it can affect.
_LEAST_TRIALS = 2
#: Going back to a checkpoint and comparing states cost about as much as this many scans.
_SCANS_A_TRIAL = 12
#: In an exercise with more phases than this, a trial need not run to the end: see `Baseline.trial`.
_LONG_EXERCISE = 250


@dataclass(frozen=True)
class Example:
    """A trial that failed. The exercise and the event go by their numbers in the search."""

    exercise: int
    mishap: int
    moment: int
    duration: int | None
    failure: Failure


@dataclass
class Tally:
    """What became of one event in one exercise. The logic's phases called for `needed` trials.

    `examples` has the worst of each kind of failure at each subject.
    """

    exercise: int
    mishap: int
    trials: int = 0
    harmful: int = 0
    needed: int = 0
    cut_short: bool = False
    examples: dict[tuple[str, str], Example] = field(default_factory=dict)

    def note(self, moment: int, duration: int | None, failures: Sequence[Failure]) -> None:
        self.trials += 1
        self.harmful += bool(failures)
        for failure in failures:
            known = self.examples.get(key := (failure.kind, failure.subject))
            if known is None or failure.severity > known.failure.severity:
                self.examples[key] = Example(self.exercise, self.mishap, moment, duration, failure)


@dataclass(frozen=True)
class Batch:
    """Events, by number, each with the scans that it may take. What one leaves over goes to the next."""

    exercise: int
    allowances: tuple[tuple[int, float], ...]


def try_batch(
    exercises: Exercises, baseline: Baseline, mishaps: Sequence[Mishap], batch: Batch, deadline: float
) -> Iterator[Tally]:
    """An event that the `deadline` cuts short is the last one given."""
    spare = 0.0
    for number, allowance in batch.allowances:
        mishap, tally = mishaps[number], Tally(batch.exercise, number)
        if mishap is NOTHING:
            tally.note(0, None, baseline.failures)
            yield tally
            continue
        involved = exercises.wiring.involved(*mishap.tags) if mishap.tags else None
        chance = random.Random(f"{exercises.seed} {batch.exercise} {mishap.cause(None)}")
        planned = timings(baseline, mishap, involved, chance)
        is_local = len(baseline.changes) > _LONG_EXERCISE and exercises.is_local(mishap)
        tally.needed = len(planned.needed)
        least = tally.needed if mishap.every_moment and exercises.is_plain(baseline.exercise, mishap) else 0
        spare += allowance
        seen: set[object] = set()
        for moment, duration in (*planned.needed, *planned.extra):
            if spare <= 0 and tally.trials >= max(least, _LEAST_TRIALS):
                break
            if time.monotonic() > deadline:
                tally.cut_short = True
                yield from [tally] if tally.trials else []
                return
            scans = baseline.scans
            found = baseline.trial(mishap, moment, duration, seen, planned.last_change if is_local else None)
            tally.note(moment, duration, found)
            spare -= baseline.scans - scans + _SCANS_A_TRIAL
        spare = max(0.0, spare)
        yield tally
