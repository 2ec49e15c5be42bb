"""The weakness of speed selection: how hard a train timed as slow must accelerate to cut its warning."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from wayside.rail.field.motion import approach
from wayside.rail.sweep.thresholds import RESOLUTION, Threshold, start_of
from wayside.rail.sweep.trials import Outcome, Trial
from wayside.rail.sweep.workers import Workers
from wayside.text.durations import SECOND

#: The range that is searched, in m/s2. The top is beyond any train.
GENTLEST, HARDEST = 0.005, 2.5
_PRECISION = 1.01
_RUNG = 1.15


@dataclass(frozen=True)
class Weakness:
    """`outcome` is the train with the least acceleration found that gets less than the crossing's floor."""

    threshold: Threshold
    outcome: Outcome

    @property
    def rate(self) -> float:
        return self.outcome.trial.rate


def least_rate(
    attempt: Callable[[float], Outcome | None], enough: float, short: Outcome, precision: float
) -> Outcome:
    """Between a rate that leaves `enough` warning and a train that is `short`. `attempt` gives such a train,
    or None if its rate leaves enough."""
    while short.trial.rate > enough * precision:
        rate = math.sqrt(enough * short.trial.rate)
        if outcome := attempt(rate):
            short = outcome
        else:
            enough = rate
    return short


class RateSearch:
    def __init__(self, workers: Workers, crossing: str) -> None:
        self._workers, self._layout, self._crossing = workers, workers.layout, crossing
        self._floor = self._layout.limits(crossing).floor

    def after_timing(self, thresholds: Sequence[Threshold]) -> Weakness | None:
        """For a train just under a threshold, which gathers speed once it has been timed."""
        usable = [t for t in thresholds if t.crossing == self._crossing and self._decided_at(t) is not None]
        best: Weakness | None = None
        for bound, threshold in sorted(((self._least_rate(t), t) for t in usable), key=lambda pair: pair[0]):
            if found := self._climb(threshold, bound, best.rate if best else HARDEST):
                best = found
        return best

    def during_timing(self, weakness: Weakness) -> Weakness:
        """For a train that gathers speed while it is timed, and so leaves faster than it averaged."""
        threshold = weakness.threshold
        found = self._least(lambda rate: self._just_slow(threshold, rate), GENTLEST, weakness.outcome)
        return Weakness(threshold, found)

    def _decided_at(self, threshold: Threshold) -> float | None:
        """Where a faster train starts the warning, if that is sooner than a slower one does."""
        slow, fast = threshold.starts
        sign = self._layout.sign(threshold.below.trial.way[1])
        return fast if slow is not None and fast is not None and sign * (slow - fast) > 0 else None

    def _least_rate(self, threshold: Threshold) -> float:
        """The rate that would do it if no later timing caught the train. It spares most of the runs."""
        (track, direction), speed = threshold.below.trial.way, threshold.below.trial.speed
        start, decided = threshold.starts
        assert start is not None and decided is not None
        road = self._layout.crossings[self._crossing].road[self._layout.sign(direction) < 0]
        rate = GENTLEST
        while rate < HARDEST:
            phase = approach(speed, self._layout.tracks[track].speed[direction], rate)
            floor_from = phase.time_to(abs(start - decided)) + self._floor / SECOND
            if phase.distance_after(floor_from) > abs(road - decided):
                break
            rate *= _PRECISION
        return rate

    def _climb(self, threshold: Threshold, rate: float, ceiling: float) -> Weakness | None:
        def attempt(rate: float) -> Outcome:
            trial = replace(threshold.below.trial, rate=rate, gathers_at=self._decided_at(threshold) or 0.0)
            return self._run(trial)

        # Warning need not fall steadily with the rate, since a later timing may catch the train.
        while rate < ceiling:
            if self._is_short(outcome := attempt(rate)):
                return Weakness(threshold, self._least(attempt, rate / _RUNG, outcome))
            rate *= _RUNG
        return None

    def _least(self, attempt: Callable[[float], Outcome], enough: float, short: Outcome) -> Outcome:
        def if_short(rate: float) -> Outcome | None:
            return outcome if self._is_short(outcome := attempt(rate)) else None

        return least_rate(if_short, enough, short, _PRECISION)

    def _just_slow(self, threshold: Threshold, rate: float) -> Outcome:
        """The fastest train at this rate that is still timed as below the threshold."""
        base, decided = threshold.below.trial, self._decided_at(threshold) or 0.0
        track, direction = base.way
        sign = self._layout.sign(direction)
        run_up = abs(decided - self._layout.extent(track)[sign < 0])

        def attempt(speed: float) -> Outcome:
            # It starts from half the threshold, or else is gathering speed as it appears.
            distance = min(run_up, (speed**2 - (base.speed / 2) ** 2) / (2 * rate))
            first = math.sqrt(speed**2 - 2 * rate * distance)
            return self._run(replace(base, speed=first, rate=rate, gathers_at=decided - sign * distance))

        caught = start_of(self._layout, threshold.above, self._crossing) or 0
        slow, fast = base.speed, base.speed * 1.5
        while fast - slow > RESOLUTION:
            middle = (slow + fast) / 2
            if (start_of(self._layout, attempt(middle), self._crossing) or 0) > caught:
                slow = middle
            else:
                fast = middle
        return attempt(slow)

    def _run(self, trial: Trial) -> Outcome:
        return self._workers.run("acceleration", [replace(trial, whole_logic=False)])[0]

    def _is_short(self, outcome: Outcome) -> bool:
        passage = outcome.passages.get(self._crossing)
        return passage is not None and passage.warning < self._floor
