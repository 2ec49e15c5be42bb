"""An exercise run once with no event: the phases of its logic, and a checkpoint in each to branch from."""

from __future__ import annotations

import bisect
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import compress
from operator import ne

from wayside.lang.types import Raw
from wayside.sim.checkpoint import Checkpoints
from wayside.sim.field import Field
from wayside.sim.hazards.exercises import Exercise, Exercises
from wayside.sim.scenario import Step

#: A variable that changes more often than this in one exercise counts or blinks, and marks no phase.
_MOST_CHANGES = 200
_MOST_CHECKPOINTS = 600

Outputs = tuple[Raw, ...]


@dataclass(frozen=True, slots=True)
class PhaseChange:
    """A scan that changed these slots. It is a `timer`'s doing if nothing else had just happened."""

    time: int
    slots: frozenset[int]
    timer: bool


@dataclass(frozen=True, slots=True)
class BranchPoint:
    """A checkpoint, with each variable's value there, and the digests of the timers and of the outputs."""

    time: int
    go_back: Callable[[], None]
    values: Sequence[Raw]
    timers: int
    history: int


class OutputHistory:
    """All that the field's models have been told: a `digest`, and the entries that nobody has taken yet."""

    def __init__(self, field: Field) -> None:
        self._field, self.tags = field, field.observed
        self.digest = 0
        self._entries: list[tuple[int, Outputs]] = []
        field.observe(self.tags, self._note)

    def present(self) -> Outputs:
        return tuple(map(self._field.outputs.__getitem__, self.tags))

    def take(self) -> list[tuple[int, Outputs]]:
        entries, self._entries = self._entries, []
        return entries

    def _note(self) -> None:
        self._entries.append(entry := (self._field.now, self.present()))
        self.digest = hash((self.digest, entry))


class Baseline:
    """`changes` mark its phases, and `values` has each input's and command's value from each time on."""

    def __init__(self, exercises: Exercises, exercise: Exercise) -> None:
        self.exercises, self.exercise, self.period = exercises, exercise, exercises.suite.site.period
        self.sim, self._script = exercises.start(exercise)
        self.history = OutputHistory(self.sim.field)
        self.steps = [(time, exercises.step(step)) for time, step in exercise.steps]
        checkpoints = Checkpoints(self.sim, self._script, self.history)
        go_back, first = checkpoints.take(), self.history.present()
        self._trace()
        self._outputs = [(-1, first), *self.history.take()]
        self.failures = exercises.hazards(self.sim.field.failures)
        go_back()
        self.branches = []
        for time in self._branch_times():
            self.run_to(time, self.steps)
            self.history.take()
            values, digest = self.sim.machine.snapshot(), self.history.digest
            self.branches.append(BranchPoint(time, checkpoints.take(), values, self.timers(), digest))

    def branch_before(self, time: int) -> int:
        """The number of the last one that is not after `time`."""
        return bisect.bisect_right(self.branches, time, key=lambda branch: branch.time) - 1

    def outputs_at(self, time: int) -> Outputs:
        return self._outputs[bisect.bisect_right(self._outputs, time, key=lambda entry: entry[0]) - 1][1]

    def timers(self) -> int:
        """A digest of what the machine has under way now."""
        machine = self.sim.machine
        return hash((machine.timers(), machine.pressing, bool(machine.fault)))

    def run_to(
        self, time: int, steps: Sequence[tuple[int, Step]], watch: Callable[[], bool] | None = None
    ) -> None:
        """Does the steps from now until just before `time`."""
        sim, start = self.sim, self.sim.now
        for due, step in steps:
            if start <= due < time:
                sim.run_for(due - sim.now, watch)
                self._script.act(step)
        sim.run_for(time - sim.now, watch)

    def _trace(self) -> None:
        sim, io_map = self.sim, self.sim.site.io_map
        tags = {sim.image.slots[tag]: tag for tag in (*io_map.inputs, *io_map.commands)}
        self.values = {tag: [(-1, sim.machine.get(slot))] for slot, tag in tags.items()}
        slots = list(dict.fromkeys([*self.exercises.wiring.discrete, *tags]))
        read = sim.machine.reader(slots)
        last, scans, settling_until = read(), sim.scans, 0
        changes: list[PhaseChange] = []

        def note() -> bool:
            nonlocal last, scans, settling_until
            if sim.scans != scans:
                if (values := read()) != last:
                    changed = frozenset(compress(slots, map(ne, values, last)))
                    outside = changed & tags.keys()
                    for slot in outside:
                        self.values[tags[slot]].append((sim.now, sim.machine.get(slot)))
                    changes.append(PhaseChange(sim.now, changed, not outside and sim.now > settling_until))
                    settling_until = sim.now + self.period
                last, scans = values, sim.scans
            return False

        self.run_to(self.exercise.duration, self.steps, note)
        self.end = sim.now
        counts = Counter(slot for change in changes for slot in change.slots)
        restless = {slot for slot, count in counts.items() if count > _MOST_CHANGES}
        calmer = (replace(change, slots=change.slots - restless) for change in changes)
        self.changes = [change for change in calmer if change.slots]

    def _branch_times(self) -> list[int]:
        """Each comes once the logic has settled after a change."""
        starts = [change.time + 3 * self.period for change in self.changes]
        ends = [*(change.time for change in self.changes[1:]), self.end]
        times = [start for start, end in zip(starts, ends, strict=False) if start < end]
        return [0, *times[:: len(times) // _MOST_CHECKPOINTS + 1], self.end]
