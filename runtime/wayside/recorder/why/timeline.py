"""When some variables changed, and the machine at those scans, from one play of each stretch."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from operator import itemgetter

from wayside.engine.machine import Machine
from wayside.lang.ir import Role
from wayside.lang.types import Raw
from wayside.recorder.why.schematic import bearing_on, unpacked
from wayside.recorder.why.stretch import Stretch
from wayside.recorder.why.tracing import ScanTrace
from wayside.text.durations import SECOND

#: The variables that get their values from outside the logic.
GIVEN_ROLES = frozenset({Role.INPUT, Role.QUALITY, Role.COMMAND, Role.PARAMETER})

#: A variable that changes in every scan keeps between this many changes and twice as many.
_KEPT = 1000
_FLASHES = 5
_tick = itemgetter(0)


class _Reached(Exception):
    """Ends a play early."""


@dataclass(frozen=True, slots=True)
class Turning:
    """A change. Scan n is given its inputs at `tick` 2n, and makes its own changes at 2n + 1."""

    timeline: Timeline
    tick: int

    @property
    def when(self) -> int:
        return self.timeline.scans[self.tick // 2].when

    @property
    def by_logic(self) -> bool:
        return self.tick % 2 == 1 and not self.by_fault

    @property
    def by_fault(self) -> bool:
        return self.tick in self.timeline.faults


@dataclass(frozen=True, slots=True)
class Outset:
    """What one scan began with, apart from the variables."""

    time: int
    when: int
    forces: Mapping[int, Raw]


@dataclass(eq=False)
class Timeline:
    """The changes of all that bears on some variables, in one stretch. It ends with scan `last`, if given."""

    stretch: Stretch
    names: Collection[str]
    last: int | None = None
    scans: list[Outset] = field(default_factory=list)
    #: The last sender of each command or force by each tick, and each input's changes of quality.
    senders: dict[str, list[tuple[int, str]]] = field(default_factory=dict)
    verdicts: dict[str, list[tuple[int, bool]]] = field(default_factory=dict)
    #: The ticks at which a fault made the outputs safe.
    faults: set[int] = field(default_factory=set)
    _changes: dict[int, list[tuple[int, Raw]]] = field(default_factory=dict)
    _whole_from: int = 0

    def __post_init__(self) -> None:
        self.image = self.stretch.image
        self.schematic = unpacked(self.image.schematic)
        slots = (slot for name in self.names if (slot := self.slot(name)) is not None)
        self.body, self.cone = bearing_on(self.image.schematic, frozenset(slots))
        with suppress(_Reached):
            self.stretch.play(self)

    def slot(self, name: str) -> int | None:
        return self.image.slots[name] if name in self.image.slots else self._hidden.get(name)

    def inputs(self, slots: Iterable[int]) -> list[str]:
        """The names of the inputs and commands that bear on these."""
        cone = bearing_on(self.image.schematic, frozenset(slots))[1]
        return [it.name for slot in cone if (it := self.image.variables[slot]).role in GIVEN_ROLES]

    def turn(self, slot: int, tick: int) -> Turning | None:
        """The slot's last change at or before that tick."""
        changes = self._changes.get(slot, ())
        found = bisect_right(changes, tick, key=_tick)
        return Turning(self, changes[found - 1][0]) if found else None

    def value(self, slot: int, tick: int) -> Raw:
        changes = self._changes.get(slot, ())
        found = bisect_right(changes, tick, key=_tick)
        return changes[found - 1][1] if found else self.first[slot]

    def values(self, tick: int) -> list[Raw]:
        """Every slot as the logic saw it. Those outside the `cone` stay as the stretch found them."""
        if tick < self._whole_from:
            return Timeline(self.stretch, self.names, tick // 2).values(tick)
        values = self.first.copy()
        for slot in self._changes:
            values[slot] = self.value(slot, tick)
        return values

    def trace(self, scan: int, all_due: bool = False) -> ScanTrace:
        """Raises Untraceable."""
        outset, variables = self.scans[scan], self.image.variables
        starts = {
            slot for slot in self.image.moments & self.cone if variables[slot].name.endswith(".started")
        }
        return ScanTrace(self.values(2 * scan), outset.forces, outset.time, all_due, starts).run(self.body)

    def is_flashing(self, slot: int) -> bool:
        """Whether the logic has kept turning a BOOL on and off up to the last scan."""
        last = self._changes.get(slot, [])[-_FLASHES:]
        if len(last) < _FLASHES or not all(tick % 2 and type(value) is bool for tick, value in last):
            return False
        times = [*(self.scans[tick // 2].time for tick, _ in last), self.scans[-1].time]
        lengths = [end - start for start, end in pairwise(times)]
        return lengths[-1] <= max(lengths[:-1]) <= min(2 * SECOND, 2 * min(lengths[:-1]))

    def is_unpressed(self, slot: int, tick: int) -> bool:
        command = self.stretch.site.io_map.commands.get(self.image.variables[slot].name)
        return bool(command and command.momentary and not self.value(slot, tick))

    def sender(self, name: str, tick: int) -> str:
        senders = self.senders.get(name, ())
        found = bisect_right(senders, tick, key=_tick)
        return senders[found - 1][1] if found else ""

    def quality(self, name: str, tick: int) -> tuple[bool, Turning | None]:
        """Whether an input is good, and when that last changed."""
        verdicts = self.verdicts.get(name, ())
        if found := bisect_right(verdicts, tick, key=_tick):
            return verdicts[found - 1][1], Turning(self, verdicts[found - 1][0])
        return name not in self._stale, None

    @cached_property
    def block_types(self) -> dict[str, str]:
        return {it.name: it.type_name for it in self.image.instances}

    @cached_property
    def _hidden(self) -> dict[str, int]:
        return {it.name: slot for slot, it in enumerate(self.image.variables) if it.role is Role.HIDDEN}

    # As the stretch's onlooker

    def begin(self, machine: Machine, when: int, stale: Collection[str]) -> None:
        self.machine, self.began, self._stale = machine, when, frozenset(stale)
        self.first = machine.snapshot()
        self._forces = dict(machine.forces)
        self._watcher = machine.watcher({slot: slot for slot in self.cone})
        self._watcher.changes()

    def sent(self, name: str, user: str) -> None:
        self.senders.setdefault(name, []).append((2 * len(self.scans), user))

    def judged(self, name: str, good: bool) -> None:
        self.verdicts.setdefault(name, []).append((2 * len(self.scans), good))

    def before_scan(self, time: int, when: int) -> None:
        machine = self.machine
        if machine.forces != self._forces:
            self._forces = dict(machine.forces)
        changes = self._watcher.changes()
        self._pressed = machine.presses_due() if machine.pressing else {}
        for slot in self._pressed.keys() & (self.cone - self._forces.keys()) if self._pressed else ():
            changes[slot] = self._pressed[slot]
        self._note(2 * len(self.scans), changes)
        self.scans.append(Outset(time, when, self._forces))

    def after_scan(self) -> None:
        # The watcher never saw a press that the logic has undone in the same scan.
        pressed = {slot: self.machine.get(slot) for slot in self._pressed if slot in self.cone}
        self._note(2 * len(self.scans) - 1, self._watcher.changes() | pressed)
        if self.machine.fault:
            self.faults.add(2 * len(self.scans) - 1)
        if len(self.scans) - 1 == self.last:
            raise _Reached

    def _note(self, tick: int, changes: Mapping[int, Raw]) -> None:
        for slot, value in changes.items():
            known = self._changes.setdefault(slot, [])
            if value != (known[-1][1] if known else self.first[slot]):
                known.append((tick, value))
                if len(known) > 2 * _KEPT:
                    del known[:_KEPT]
                    self._whole_from = max(self._whole_from, known[0][0])
