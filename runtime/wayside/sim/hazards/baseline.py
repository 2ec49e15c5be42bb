"""An exercise run once with no event: the phases of its logic, and a checkpoint in each to branch from.

A *noisy* input, such as a distance that is measured ten times a second, changes the logic's state for ever.
Its own changes mark no phase, and nor do those of whatever counts its samples. The phases are then the
decisions that the logic takes. They can be minutes apart, and no scan can be skipped, so the
checkpoints are evenly spaced instead.
"""

from __future__ import annotations

import bisect
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import compress, pairwise
from operator import ne

from wayside.lang.types import Raw
from wayside.sim.checkpoint import Checkpoints
from wayside.sim.field import Field
from wayside.sim.hazards.exercises import Exercise, Exercises
from wayside.sim.scenario import Step
from wayside.text.durations import SECOND

#: A variable that changes more often than this in one exercise counts or blinks, and marks no phase.
_MOST_CHANGES, _MOST_CHANGES_IN_NOISE = 200, 24
_MOST_CHECKPOINTS = 600
_CHECKPOINTS_IN_NOISE = 4 * SECOND
#: An exercise that is spent goes on for this long, so that the logic comes back to rest.
_WINDING_DOWN = 30 * SECOND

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
    """`changes` mark its phases, and `values` has each input's and command's value from each time on.

    For the `noisy` inputs, it has the value of what stands in for them. `spent` is when the exercise had
    nothing more to show, if that was before its end.
    """

    def __init__(self, exercises: Exercises, exercise: Exercise) -> None:
        self.exercises, self.exercise, self.period = exercises, exercise, exercises.suite.site.period
        self.sim, self._script = exercises.start(exercise)
        self.history = OutputHistory(self.sim.field)
        self.noisy = exercises.stand_ins(self.sim)
        self.spent: int | None = None
        self.steps = [(time, exercises.step(step)) for time, step in exercise.steps]
        self._checkpoints = Checkpoints(self.sim, self._script, self.history)
        self.outputs = [(-1, self.history.present())]
        self.branches: list[BranchPoint] = []
        go_back = self._checkpoints.take()
        self._trace()
        self.outputs += self.history.take()
        self.failures = exercises.hazards(self.sim.field.failures)
        if not self.noisy:
            go_back()
            for time in self._branch_times():
                self.run_to(time, self.steps)
                self.history.take()
                self._branch()

    def branch_before(self, time: int) -> int:
        """The number of the last one that is not after `time`."""
        return bisect.bisect_right(self.branches, time, key=lambda branch: branch.time) - 1

    def outputs_at(self, time: int) -> Outputs:
        return self.outputs[bisect.bisect_right(self.outputs, time, key=lambda entry: entry[0]) - 1][1]

    def decisions(self) -> list[int]:
        """When each output that follows from the noisy inputs went to its safe value."""
        tags, outputs = self.history.tags, self.sim.site.io_map.outputs
        safe = {tags.index(tag): outputs[tag].safe for tag in self.exercises.deciding() if tag in tags}
        return [
            time
            for (_, before), (time, after) in pairwise(self.outputs)
            if time < (self.spent or self.end) and any(before[n] != after[n] == it for n, it in safe.items())
        ]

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
        noisy = {sim.image.slots[tag]: stand_in for tag, stand_in in self.noisy.items()}
        slots = [it for it in dict.fromkeys([*self.exercises.wiring.discrete, *tags]) if it not in noisy]
        read = sim.machine.reader(slots)
        slots = [*slots, *noisy]
        places = {slot: n for n, slot in enumerate(slots) if slot in tags}

        def facts() -> tuple[Raw, ...]:
            return (*read(), *[fact() for fact in noisy.values()])

        state = facts if noisy else read
        last, scans = state(), sim.scans
        self.values = {tag: [(-1, last[places[slot]])] for slot, tag in tags.items()}
        changes: list[PhaseChange] = []

        def note() -> bool:
            nonlocal last, scans
            if sim.scans != scans:
                if (values := state()) != last:
                    changed = frozenset(compress(slots, map(ne, values, last)))
                    for slot in changed & tags.keys():
                        self.values[tags[slot]].append((sim.now, values[places[slot]]))
                    changes.append(PhaseChange(sim.now, changed, False))
                last, scans = values, sim.scans
            return False

        self._run_out(note)
        changes = _calm(changes, _MOST_CHANGES_IN_NOISE) if noisy else changes
        settled = [0, *(change.time + self.period for change in changes)]
        timed = [
            replace(change, timer=change.slots.isdisjoint(tags) and change.time > since)
            for change, since in zip(changes, settled, strict=False)
        ]
        self.changes = _calm(timed, _MOST_CHANGES)

    def _run_out(self, watch: Callable[[], bool]) -> None:
        """In noise it takes the checkpoints on the way, which spares a second run."""
        sim, self.end = self.sim, self.exercise.duration
        spacing = _CHECKPOINTS_IN_NOISE * (self.end // (_CHECKPOINTS_IN_NOISE * _MOST_CHECKPOINTS) + 1)
        while self.noisy and sim.now < self.end:
            self._branch()
            self.run_to(min(self.end, sim.now + spacing), self.steps, watch)
            self.outputs += self.history.take()
            if self.spent is None and self.exercises.is_spent(self.exercise, sim):
                self.spent, self.end = sim.now, min(self.end, sim.now + _WINDING_DOWN)
        if self.noisy:
            self._branch()
        else:
            self.run_to(self.end, self.steps, watch)
        self.end = sim.now

    def _branch(self) -> None:
        values, digest = self.sim.machine.snapshot(), self.history.digest
        self.branches.append(
            BranchPoint(self.sim.now, self._checkpoints.take(), values, self.timers(), digest)
        )

    def _branch_times(self) -> list[int]:
        """Each comes once the logic has settled after a change."""
        starts = [change.time + 3 * self.period for change in self.changes]
        ends = [*(change.time for change in self.changes[1:]), self.end]
        times = [start for start, end in zip(starts, ends, strict=False) if start < end]
        return [0, *times[:: len(times) // _MOST_CHECKPOINTS + 1], self.end]


def _calm(changes: Sequence[PhaseChange], most: int) -> list[PhaseChange]:
    """Without the variables that change more often than `most`."""
    counts = Counter(slot for change in changes for slot in change.slots)
    restless = {slot for slot, count in counts.items() if count > most}
    calmer = (replace(change, slots=change.slots - restless) for change in changes)
    return [change for change in calmer if change.slots]
