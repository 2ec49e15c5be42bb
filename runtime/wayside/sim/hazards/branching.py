"""The trials of one event in one exercise. Each branches from the baseline, and ends as soon as it can.

A trial ends if it comes to a checkpoint in a state that has been seen there, with the outputs having done the
same all the way. From then on it could only repeat the baseline, or an earlier trial.

At a large site that is not enough, since an event leaves traces in variables that nothing looks at again. So
a *local* event's trial also ends once the exercise has left it behind, unless some output has been less safe
than in the baseline: away from its safe value, where the baseline had it there.

With noisy inputs every scan must be run, so a trial also ends once the exercise is spent and the event is
well past. There a filter may never again match the baseline's to the bit, and nearly is taken as enough.
"""

from __future__ import annotations

import bisect
import math
from functools import cache

from wayside.lang.types import Raw
from wayside.sim.field import Failure
from wayside.sim.hazards.baseline import Baseline, Outputs
from wayside.sim.hazards.events import Likelihood, Mishap
from wayside.text.durations import SECOND

#: A local event is left behind this many checkpoints after it last mattered.
_CHECKPOINTS_AFTER = 7
#: An output that was less safe is followed up for this long.
_FOLLOW_UP = 36 * SECOND
#: In an exercise that is spent, a trial goes on for this long after its event.
_AFTERMATH = 15 * SECOND
#: With noisy inputs, two REALs that differ by less than this share count as the same.
_NEARLY = 1e-5
#: A trial's state is compared at its first few checkpoints, and then at every so many.
_COMPARED_FIRST, _COMPARED_EVERY = 2, 6
#: What things take on one ordinary core, in seconds: so much, and so much more for each variable.
_A_SCAN, _A_TRIAL, _A_FIELD_TIMER = (20e-6, 9e-9), (300e-6, 80e-9), 25e-6


class Branching:
    """`matters_at` are the times at which the exercise works the event's tags, or the logic around them.

    `work` adds up what the trials take, as they would on an ordinary core. It does not read the clock.
    """

    def __init__(self, baseline: Baseline, mishap: Mishap, matters_at: list[int]) -> None:
        self.work = 0.0
        self._baseline, self._mishap, self._matters_at = baseline, mishap, matters_at
        wiring, outputs = baseline.exercises.wiring, baseline.sim.site.io_map.outputs
        self._is_local = baseline.exercises.is_local(mishap)
        self._safe = [outputs[tag].safe if tag in outputs else None for tag in baseline.history.tags]
        self._usual = {(failure.kind, failure.subject) for failure in baseline.failures}
        #: For each state that a trial has been in, the failures of that trial.
        self._seen: dict[object, list[Failure]] = {}
        self._found: list[Failure] = []
        self._slots = slots = wiring.live_among(mishap.tags)
        self._reading = baseline.sim.machine, baseline.sim.machine.reader(slots)
        self._usual_state = cache(lambda n: tuple(map(baseline.branches[n].values.__getitem__, slots)))

    def trial(self, moment: int, duration: int | None) -> list[Failure]:
        """The failures that the event adds to the baseline's."""
        baseline = self._baseline
        baseline.branches[baseline.branch_before(moment)].go_back()
        sim, field = baseline.sim, baseline.sim.field
        scans, timers, failures = sim.scans, field.timers_set, len(field.failures)
        self._found = []
        self._run(moment, duration)
        size = len(sim.image.variables)
        self.work += (sim.scans - scans) * (_A_SCAN[0] + size * _A_SCAN[1]) + _A_TRIAL[0] + size * _A_TRIAL[1]
        self.work += (field.timers_set - timers) * _A_FIELD_TIMER
        found = baseline.exercises.hazards(field.failures[failures:])
        self._found[:0] = (it for it in found if (it.kind, it.subject) not in self._usual)
        return self._found

    def _run(self, moment: int, duration: int | None) -> None:
        baseline, mishap, sim = self._baseline, self._mishap, self._baseline.sim
        own = [(time, baseline.exercises.step(step)) for time, step in mishap.steps(moment, duration)]
        steps = sorted((*baseline.steps, *own), key=lambda step: step[0])
        over = moment + (duration or mishap.lingers)
        # The same state does not show how far a stalled mechanism had come, or what a value froze at.
        origin = (duration is None, moment if mishap.value is None and "fault" in mishap.start else None)
        first = baseline.branch_before(over) + 1
        left_behind = baseline.branch_before(self._last_matters(over, duration)) + _CHECKPOINTS_AFTER
        followed_until = 0
        last = math.inf if baseline.spent is None else max(baseline.spent, over + _AFTERMATH)
        for n in range(first, len(baseline.branches)):
            branch = baseline.branches[n]
            baseline.run_to(branch.time, steps)
            if branch.time >= last or baseline.exercises.is_deadlocked(sim):
                return
            if self._is_local:
                told = [*baseline.history.take(), (branch.time - 1, baseline.history.present())]
                differing = [
                    (now, usual) for time, now in told if now != (usual := baseline.outputs_at(time))
                ]
                if any(self._is_less_safe(*pair) for pair in differing):
                    followed_until = branch.time + _FOLLOW_UP
                elif differing and mishap.likelihood is Likelihood.COMMON:
                    # What this control does has shown itself, on the safe side.
                    left_behind = min(left_behind, n + _CHECKPOINTS_AFTER)
                if n >= left_behind and branch.time >= followed_until:
                    return
            is_compared = bool(baseline.noisy) or n < first + _COMPARED_FIRST or n % _COMPARED_EVERY == 0
            if is_compared and self._repeats(n, origin, self._is_local and branch.time >= followed_until):
                return
        baseline.run_to(max(baseline.end, over + baseline.period), steps)
        if baseline.spent is None:
            sim.run_for(baseline.exercise.after, lambda: baseline.exercises.is_over(sim))

    def _last_matters(self, over: int, duration: int | None) -> int:
        times = self._matters_at
        if duration and self._mishap.likelihood is not Likelihood.COMMON:
            # A brief fault is followed through its input's next change, but no further.
            times = times[: bisect.bisect_left(times, over - duration) + 1]
        return max([over, *times[-1:]])

    def _is_less_safe(self, now: Outputs, usual: Outputs) -> bool:
        return any(
            value != other and value != safe
            for value, other, safe in zip(now, usual, self._safe, strict=True)
        )

    def _is_usual(self, state: tuple[Raw, ...], n: int) -> bool:
        usual = self._usual_state(n)
        return state == usual or (bool(self._baseline.noisy) and all(map(_is_nearly, state, usual)))

    def _repeats(self, n: int, origin: object, was_as_safe: bool) -> bool:
        baseline, machine = self._baseline, self._baseline.sim.machine
        if self._reading[0] is not machine:
            self._reading = machine, machine.reader(self._slots)
        branch, state, timers, history = (
            baseline.branches[n],
            self._reading[1](),
            baseline.timers(),
            baseline.history.digest,
        )
        may_be_usual = timers == branch.timers and (was_as_safe or history == branch.history)
        if may_be_usual and not baseline.sim.field.active_faults and self._is_usual(state, n):
            return True
        earlier = self._seen.setdefault((n, hash(state), timers, history, origin), self._found)
        if earlier is not self._found:
            self._found += (failure for failure in earlier if failure.time >= branch.time)
        return earlier is not self._found


def _is_nearly(value: Raw, usual: Raw) -> bool:
    if isinstance(value, float) and isinstance(usual, float):
        return math.isclose(value, usual, rel_tol=_NEARLY)
    return value == usual
