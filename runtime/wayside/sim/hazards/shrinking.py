"""Makes a failed trial into a small scenario, and has the real logic repeat it as `wayside sim` would."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

from wayside.sim.field import Failure
from wayside.sim.hazards.events import NOTHING, Mishap
from wayside.sim.hazards.exercises import Exercise, Exercises
from wayside.text.durations import MILLISECOND, SECOND


@dataclass(frozen=True)
class Attempt:
    exercise: Exercise
    mishap: Mishap
    moment: int
    duration: int | None
    failure: Failure

    @property
    def whole(self) -> Exercise:
        """With the event in it, and little longer than it takes to fail."""
        steps = [] if self.mishap is NOTHING else self.mishap.steps(self.moment, self.duration)
        return replace(self.exercise.with_steps(steps), duration=(self.failure.time // SECOND + 5) * SECOND)


def repeated(exercises: Exercises, attempt: Attempt) -> Attempt | None:
    """The attempt with the worst failure of its kind that a whole run gives, or None if there is none."""
    wanted = attempt.failure.kind, attempt.failure.subject
    alike = [it for it in exercises.play(attempt.whole) if (it.kind, it.subject) == wanted]
    return replace(attempt, failure=max(alike, key=lambda it: it.severity)) if alike else None


def shrunk(quick: Exercises, real: Exercises, attempt: Attempt) -> Attempt | None:
    """With less going on, and at a round time, as far as the `real` logic still fails likewise."""
    small = attempt
    while simpler := next(filter(None, (repeated(quick, it) for it in _simpler(quick, small))), None):
        small = simpler
    moments = dict.fromkeys(round(small.moment / unit) * unit for unit in (SECOND, 100 * MILLISECOND, 1))
    choices = [*(replace(small, moment=moment) for moment in moments), *([attempt] * (small is not attempt))]
    return next(filter(None, (repeated(real, choice) for choice in choices)), None)


def _simpler(exercises: Exercises, attempt: Attempt) -> Iterator[Attempt]:
    failure = attempt.failure
    for exercise, sooner in exercises.simpler(attempt.exercise, failure.time):
        if exercise.size < attempt.exercise.size and failure.time >= sooner:
            moment, failed = max(0, attempt.moment - sooner), replace(failure, time=failure.time - sooner)
            yield replace(attempt, exercise=exercise, moment=moment, failure=failed)
