"""When an event is tried: the moments that the logic's own behaviour marks, the most telling first."""

from __future__ import annotations

import bisect
import random
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, pairwise, zip_longest

from wayside.sim.hazards.baseline import Baseline, PhaseChange
from wayside.sim.hazards.events import Likelihood, Mishap
from wayside.text.durations import SECOND

#: A moment, and how long the event lasts.
Timing = tuple[int, int | None]
_LONG_PHASE = 6 * SECOND
#: A noisy input goes on changing within a phase, so it has more moments, this far apart.
_NOISY_STEP = 3 * SECOND
_JUST_BEFORE, _SOON_AFTER = SECOND // 2, 3 * SECOND


@dataclass(frozen=True)
class Timings:
    """`needed` has a moment between each pair of changes, and either side of each timer's end.

    The `extra` ones are other durations, and moments at the very scan of a change or in mid-phase. For
    `matters_at`, see `Branching`. The first `owed` of those needed are tried whatever the effort.
    """

    needed: list[Timing]
    extra: Iterator[Timing]
    matters_at: list[int]
    owed: int


def timings(
    baseline: Baseline, mishap: Mishap, involved: Collection[int] | None, chance: random.Random
) -> Timings:
    """`involved` are the slots whose changes count, or None for all."""
    changes = [c for c in baseline.changes if involved is None or not c.slots.isdisjoint(involved)]
    needed, extra = _moments(baseline, changes)
    own = sorted({time for tag in mishap.tags for time, _ in baseline.values[tag][1:]})
    if mishap.value is not None:
        # The input may be late to change: as when a first wheel is slow to shunt.
        needed += [time for time in own if _differs(baseline, mishap, time, 1)]
    critical = _critical(baseline, mishap)
    extra += range(0, baseline.end, _NOISY_STEP) if critical else ()

    def timed(moments: Iterable[int], durations: tuple[int | None, ...]) -> list[Timing]:
        useful = {
            moment: lasting
            for moment in moments
            if (lasting := [it for it in durations if _is_worth_trying(baseline, mishap, moment, it)])
        }
        ordered = _telling_first(useful, critical or own, chance, bool(baseline.noisy))
        return [(moment, it) for moment in ordered for it in useful[moment]]

    def others() -> Iterator[Timing]:
        marked = [*needed, *critical]
        elsewhere = {*extra, *_moments(baseline, baseline.changes)[0]}.difference(marked)
        both = zip_longest(timed(marked, mishap.more_durations), timed(elsewhere, mishap.durations))
        yield from filter(None, chain(*both))

    around = [change.time for change in changes] if mishap.likelihood is Likelihood.COMMON else []
    # An event that is over before the decision is not owed a trial.
    owed = (
        [it for it in timed(critical, mishap.durations) if it[1] is None or it[1] > _JUST_BEFORE]
        if critical
        else []
    )
    rest = [it for it in timed(needed, mishap.durations) if it not in owed]
    return Timings([*owed, *rest], others(), around or own, len(owed))


def _critical(baseline: Baseline, mishap: Mishap) -> list[int]:
    """A noisy input is missed most just before the logic would have acted on it. An event on no one tag may
    also undo what the logic has just begun."""
    if not baseline.noisy or (mishap.tags and baseline.noisy.keys().isdisjoint(mishap.tags)):
        return []
    if mishap.best_at is not None:
        return [mishap.best_at]
    offsets = (-_JUST_BEFORE,) if mishap.tags else (-_JUST_BEFORE, _SOON_AFTER)
    return [max(0, time + offset) for time in baseline.decisions() for offset in offsets]


def _moments(baseline: Baseline, changes: list[PhaseChange]) -> tuple[list[int], list[int]]:
    period, needed, extra = baseline.period, [], []
    edges = [
        PhaseChange(-period, frozenset(), False),
        *changes,
        PhaseChange(baseline.end, frozenset(), False),
    ]
    for before, after in pairwise(edges):
        # An event is seen by the scan at its moment, along with the state that the scan before left.
        first, last = before.time + period, after.time - period
        middle = max(first, (first + last) // 2 // period * period)
        sides = [*([first] if before.timer else []), *([last] if after.timer and last >= first else [])]
        is_settling = last < first and not after.timer
        # The field moves on during a long phase, so its ends do not stand for its middle.
        is_covered = is_settling or (sides and last - first < _LONG_PHASE)
        needed += sides if is_covered else [*sides, middle]
        extra += [middle, after.time]
    return [time for time in needed if time < baseline.end], [time for time in extra if time < baseline.end]


def _telling_first(
    moments: Collection[int], own: list[int], chance: random.Random, is_few: bool
) -> list[int]:
    """In turn: three of those nearest to the tag's own changes, and one that fills out the exercise.

    If only a few will be tried, those that tell equally come in any order, and not the earliest first.
    """
    times = sorted(set(moments))
    if not times:
        return []
    offset = chance.random()
    spread = [] if is_few else [times[0]]
    for level in range(len(times).bit_length()):
        spread += [times[int((n + offset) / 2**level * len(times))] for n in range(2**level)]
    places = [bisect.bisect_left(times, time) for time in own]
    numbers = chance.sample(range(len(times)), len(times)) if is_few else range(len(times))
    order = sorted(numbers, key=lambda n: min((abs(n - p + 0.25) for p in places), default=0))
    near = [times[n] for n in order] if own else []
    turns = chain(*zip_longest(near[::3], near[1::3], near[2::3], spread))
    return [time for time in dict.fromkeys(chain(turns, times)) if time is not None]


def _is_worth_trying(baseline: Baseline, mishap: Mishap, moment: int, duration: int | None) -> bool:
    if mishap.latest is not None and moment > mishap.latest:
        return False
    if duration and mishap.end is None:
        # Its step takes that long, so a scenario could not start another meanwhile.
        return not any(moment < time < moment + duration for time, _ in baseline.exercise.steps)
    if mishap.value is None:
        return True
    # An input that sticks at the value that it has is the same as one that sticks at its next change.
    return _differs(baseline, mishap, moment, duration or 1)


def _differs(baseline: Baseline, mishap: Mishap, moment: int, duration: int) -> bool:
    """Whether the event's value differs from the baseline's at some time in this stretch."""
    for tag in mishap.tags:
        values = baseline.values[tag]
        first = bisect.bisect_right(values, moment, key=lambda entry: entry[0]) - 1
        last = bisect.bisect_left(values, moment + duration, key=lambda entry: entry[0])
        if any(value != mishap.value for _, value in values[first:last]):
            return True
    return False
