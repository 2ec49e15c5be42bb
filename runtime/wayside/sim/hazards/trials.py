"""Tries events in one exercise, as many times as their share of the effort allows.

Effort is counted, and not timed, so that the same seed gives the same result anywhere.
"""

from __future__ import annotations

import random
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain

from wayside.sim.field import Failure
from wayside.sim.hazards.baseline import Baseline
from wayside.sim.hazards.branching import Branching
from wayside.sim.hazards.events import NOTHING, Mishap
from wayside.sim.hazards.moments import timings


@dataclass(frozen=True)
class FailedTrial:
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
    examples: dict[tuple[str, str], FailedTrial] = field(default_factory=dict)

    def note(self, moment: int, duration: int | None, failures: Sequence[Failure]) -> None:
        self.trials += 1
        self.harmful += bool(failures)
        for failure in failures:
            known = self.examples.get(key := (failure.kind, failure.subject))
            if known is None or failure.severity > known.failure.severity:
                self.examples[key] = FailedTrial(self.exercise, self.mishap, moment, duration, failure)


@dataclass(frozen=True)
class CaseBatch:
    """Events, by number, each with the work that it may take. What one leaves over goes to the next."""

    exercise: int
    allowances: tuple[tuple[int, float], ...]


def try_batch(
    baseline: Baseline, mishaps: Sequence[Mishap], batch: CaseBatch, deadline: float
) -> Iterator[Tally]:
    """An event that the `deadline` cuts short is the last one given."""
    exercises, spare = baseline.exercises, 0.0
    for number, allowance in batch.allowances:
        mishap, tally = mishaps[number], Tally(batch.exercise, number)
        if mishap is NOTHING:
            tally.note(0, None, baseline.failures)
            yield tally
            continue
        involved = exercises.wiring.involved(*mishap.tags) if mishap.tags else None
        chance = random.Random(f"{exercises.seed} {batch.exercise} {mishap.cause(None)}")
        planned = timings(baseline, mishap, involved, chance)
        branching = Branching(baseline, mishap, planned.matters_at)
        tally.needed, spare = len(planned.needed), spare + allowance
        least = tally.needed if mishap.every_moment and exercises.is_plain(baseline.exercise, mishap) else 1
        for moment, duration in chain(planned.needed, planned.extra):
            if branching.work >= spare and tally.trials >= max(least, planned.owed, 1):
                break
            if time.monotonic() > deadline:
                tally.cut_short = True
                yield from [tally] if tally.trials else []
                return
            tally.note(moment, duration, branching.trial(moment, duration))
        spare = max(0.0, spare - branching.work)
        yield tally
