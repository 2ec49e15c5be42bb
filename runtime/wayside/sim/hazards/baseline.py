"""An exercise run once with no event, and the trials that branch from it.

A trial starts from the last checkpoint before its moment. It ends early if it comes to a later checkpoint in
a state that has been seen there, with the field's outputs having done the same all the way: from then on it
could only repeat the baseline, or an earlier trial of the same event.
"""

from __future__ import annotations

import bisect
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import compress
from operator import ne

from wayside.lang.types import Raw
from wayside.sim.checkpoint import Checkpoints
from wayside.sim.field import Failure, Field
from wayside.sim.hazards.events import Mishap, Written
from wayside.sim.hazards.exercises import Exercise, Exercises
from wayside.sim.scenario import Step
from wayside.text.durations import SECOND

#: A variable that changes more often than this in one exercise counts or blinks, and marks no phase.
_MOST_CHANGES = 200
_MOST_CHECKPOINTS = 600
#: A local event's trial ends once it has made no new difference for this long, and this many checkpoints.
_QUIET_TIME, _QUIET_CHECKPOINTS = 40 * SECOND, 8
#: A trial's state is compared at its first few checkpoints, and then at every so many.
_COMPARED_FIRST, _COMPARED_EVERY = 3, 6


@dataclass(frozen=True, slots=True)
class PhaseChange:
    """A scan that changed these slots. It is a `timer`'s doing if nothing else had just happened."""

    time: int
    slots: frozenset[int]
    timer: bool


@dataclass(frozen=True, slots=True)
class _Checkpoint:
    time: int
    go_back: Callable[[], None]
    state: int
    outputs: tuple[Raw, ...]


class _OutputHistory:
    """A digest of all that the field's models have been told."""

    def __init__(self, field: Field) -> None:
        self._field, self._tags = field, field.watched
        self.digest = 0
        field.watch(self._tags, self._note)

    def present(self) -> tuple[Raw, ...]:
        return tuple(map(self._field.outputs.__getitem__, self._tags))

    def _note(self) -> None:
        self.digest = hash((self.digest, self._field.now, self.present()))


class Baseline:
    """`changes` are its phases, and `values` has each input's and command's value from each time on."""

    def __init__(self, exercises: Exercises, exercise: Exercise) -> None:
        self.exercise, self.period = exercise, exercises.suite.site.period
        self._exercises = exercises
        self._sim, self._script = exercises.start(exercise)
        self._history = _OutputHistory(self._sim.field)
        self._steps = [(time, self._step(step)) for time, step in exercise.steps]
        self._known_steps: dict[str, Step] = {}
        self._reading = self._sim.machine, self._sim.machine.reader(exercises.wiring.live)
        #: How many scans the trials have taken.
        self.scans = 0
        checkpoints = Checkpoints(self._sim, self._script, self._history)
        go_back = checkpoints.take()
        self._trace()
        self.failures = self._exercises.hazards(self._sim.field.failures)
        self._usual = {(failure.kind, failure.subject) for failure in self.failures}
        go_back()
        self._checkpoints = []
        for time in self._checkpoint_times():
            self._run_to(time, self._steps)
            self._checkpoints.append(
                _Checkpoint(time, checkpoints.take(), self._state(), self._history.present())
            )
        self._times = [checkpoint.time for checkpoint in self._checkpoints]

    def trial(
        self, mishap: Mishap, moment: int, duration: int | None, seen: set[object], matters_until: int | None
    ) -> list[Failure]:
        """The failures that the event adds. `seen` is for the trials of one event to share.

        With `matters_until`, the trial may end soon after that time.
        """
        sim, first = self._sim, bisect.bisect_right(self._times, moment) - 1
        self._checkpoints[first].go_back()
        scans, failures = sim.scans, len(sim.field.failures)
        own = [(time, self._known_step(step)) for time, step in mishap.steps(moment, duration)]
        steps = sorted((*self._steps, *own), key=lambda step: step[0])
        over = moment + (duration or 0)
        later = range(bisect.bisect_right(self._times, over), len(self._times))
        # The same state does not show how far a stalled mechanism had come, or what a value froze at.
        origin = (duration is None, moment if mishap.value is None and "fault" in mishap.start else None)
        difference, since = None, (0, 0)
        for number, n in enumerate(later):
            checkpoint = self._checkpoints[n]
            self._run_to(checkpoint.time, steps)
            if number < _COMPARED_FIRST or n % _COMPARED_EVERY == 0:
                key = (n, state := self._state(), origin)
                if key in seen or (state == checkpoint.state and not sim.field.active_faults):
                    break
                seen.add(key)
            if matters_until is not None:
                now = tuple(map(ne, self._history.present(), checkpoint.outputs))
                if now != difference:
                    difference, since = now, (n, checkpoint.time)
                elif n - since[0] >= _QUIET_CHECKPOINTS and checkpoint.time > max(
                    since[1] + _QUIET_TIME, matters_until
                ):
                    break
        else:
            self._run_to(max(self.end, over + self.period), steps)
            sim.run_for(self.exercise.after, lambda: self._exercises.is_over(sim))
        self.scans += sim.scans - scans
        found = self._exercises.hazards(sim.field.failures[failures:])
        return [failure for failure in found if (failure.kind, failure.subject) not in self._usual]

    def _trace(self) -> None:
        sim, io_map, slots = self._sim, self._sim.site.io_map, self._exercises.wiring.discrete
        tags = {sim.image.slots[tag]: tag for tag in (*io_map.inputs, *io_map.commands)}
        self.values = {tag: [(-1, sim.machine.get(slot))] for slot, tag in tags.items()}
        slots = list(dict.fromkeys([*slots, *tags]))
        read = sim.machine.reader(slots)
        last, scans, scanned_at = read(), sim.scans, 0
        changes: list[PhaseChange] = []

        def note() -> bool:
            nonlocal last, scans, scanned_at
            if sim.scans != scans:
                if (values := read()) != last:
                    changed = frozenset(compress(slots, map(ne, values, last)))
                    outside = changed & tags.keys()
                    for slot in outside:
                        self.values[tags[slot]].append((sim.now, sim.machine.get(slot)))
                    changes.append(PhaseChange(sim.now, changed, not outside and sim.now > scanned_at))
                    scanned_at = sim.now + self.period
                last, scans = values, sim.scans
            return False

        self._run_to(self.exercise.duration, self._steps, note)
        self.end = sim.now
        counts = Counter(slot for change in changes for slot in change.slots)
        restless = {slot for slot, count in counts.items() if count > _MOST_CHANGES}
        calmer = (replace(change, slots=change.slots - restless) for change in changes)
        self.changes = [change for change in calmer if change.slots]

    def _checkpoint_times(self) -> list[int]:
        """Each comes once the logic has settled after a change."""
        starts = [change.time + 3 * self.period for change in self.changes]
        ends = [*(change.time for change in self.changes[1:]), self.end]
        times = [start for start, end in zip(starts, ends, strict=False) if start < end]
        return [0, *times[:: len(times) // _MOST_CHECKPOINTS + 1], self.end]

    def _run_to(
        self, time: int, steps: Sequence[tuple[int, Step]], watch: Callable[[], bool] | None = None
    ) -> None:
        """Does the steps from now until just before `time`."""
        sim, start = self._sim, self._sim.now
        for due, step in steps:
            if start <= due < time:
                sim.run_for(due - sim.now, watch)
                self._script.act(step)
        sim.run_for(time - sim.now, watch)

    def _state(self) -> int:
        machine = self._sim.machine
        if self._reading[0] is not machine:
            self._reading = machine, machine.reader(self._exercises.wiring.live)
        return hash(
            (self._reading[1](), machine.timers(), machine.pressing, machine.fault, self._history.digest)
        )

    def _step(self, step: Written) -> Step:
        return self._exercises.scenario(Exercise("", steps=((0, step),))).steps[0]

    def _known_step(self, step: Written) -> Step:
        if (key := repr(step)) not in self._known_steps:
            self._known_steps[key] = self._step(step)
        return self._known_steps[key]
