"""The running logic: its memory, and one scan at a time. It has no socket and no clock."""

from __future__ import annotations

import marshal
import traceback
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from operator import attrgetter
from types import CellType, FunctionType
from typing import Any, NoReturn

from wayside.engine.image import FILE_NAME, RUN_SLOT, SLEEPER_SLOTS, Image, Routine
from wayside.engine.python.indexed import IndexedReads
from wayside.engine.state import Match, State, fitted, matching_slots, restorable, state_of, stateful, typed
from wayside.lang.operations import OPERATIONS, Fault
from wayside.lang.presses import MOST_PRESSES
from wayside.lang.types import Raw
from wayside.lang.values import float32

MAX_WAITING_PRESSES = 16

_NEVER = 2**80
_contents = attrgetter("cell_contents")


@dataclass(frozen=True, slots=True)
class LogicFault:
    message: str
    file: str
    line: int

    def __str__(self) -> str:
        return f"{self.file}:{self.line}: {self.message}"


class Machine:
    """Values are raw and named by slot. Logic time must never go back between scans."""

    def __init__(self, image: Image) -> None:
        self.image = image
        self.fault: LogicFault | None = None
        #: The logic time of the last scan.
        self.time = 0
        code = image.code
        # Logic stores to one list and reads from the other. They share every cell but those of forced slots.
        self._writes = _cells(image)
        self._reads = list(self._writes)
        self._forces: dict[int, Raw] = {}
        self._presses: dict[int, int] = {}  # how many more changes each pressed command has to make
        self._deadlines: list[int] = []
        self._elapsed: list[tuple[CellType, int]] = []  # each running timer's ET, and when it started
        self._watchers = code.watchers
        self._indexed = IndexedReads(self._reads, self._writes)
        self._settled: object = None
        self._codes = [marshal.loads(function.marshalled) for function in code.functions]
        self._globals = {
            **{f"op_{name}": function for name, function in OPERATIONS.items()},
            "float32": float32,
            "outside": _outside,
            "overrun": _overrun,
            "elapsed": self._elapsed,
            "attend": _attendant(self._deadlines, self._elapsed),
            "settled": self._settle,
            "contents": lambda flag: [self._writes[slot].cell_contents for slot in code.sleepers[flag].state],
            "reads": self._reads,
            "writes": self._writes,
            "changed": self._indexed.changed.add,
            "rouse": self._indexed.rouse,
            "deadlines": self._deadlines,
            "waits": self._deadlines.append,
            "__builtins__": {"len": len, "bool": bool, "float": float},
        }
        self._state = self._function(code.state)
        self._start()

    def get(self, slot: int) -> Raw:
        value: Raw = self._reads[slot].cell_contents
        return value

    def unforced(self, slot: int) -> Raw:
        """The value that lies under any force."""
        value: Raw = self._writes[slot].cell_contents
        return value

    def set(self, slot: int, value: Raw) -> None:
        """While the slot is forced, this sets the value that it goes back to."""
        cell = self._writes[slot]
        if cell.cell_contents != value:
            cell.cell_contents = value
            self._wake(slot)
            if slot in self.image.weights:  # What is set from outside did not come from the clock.
                self.set(self.image.weights[slot], 0)

    def reader(self, slots: Iterable[int]) -> Callable[[], tuple[Raw, ...]]:
        """A quick way to get these slots again and again."""
        wanted, reads = tuple(slots), self._reads
        cells = [reads[slot] for slot in wanted]
        bound = self._send

        def read() -> tuple[Raw, ...]:
            nonlocal cells, bound
            if bound is not self._send:  # a force has come or gone
                cells, bound = [reads[slot] for slot in wanted], self._send
            return tuple([cell.cell_contents for cell in cells])

        return read

    def snapshot(self, forced: bool = True) -> list[Raw]:
        """Every slot's value. Without `forced`, a forced slot gives the value that it would go back to."""
        return list(map(_contents, (self._reads if forced else self._writes)[: len(self.image.variables)]))

    def scan(self, now: int) -> None:
        """Run the logic once. A fault makes the outputs safe, and nothing runs until it is reset."""
        if self._presses:
            self._work_presses()
        self.time = now
        self._settled = None
        if self.fault:
            self._make_safe()
            return
        self._deadlines.clear()
        self._elapsed.clear()
        try:
            self._send(now)
        except BaseException as error:
            self._start()
            if not isinstance(error, Exception):
                raise
            self.fault = self._locate(error)
            self._make_safe()

    def run(self, now: int, period: int, until: int) -> int:
        """Scan at `now`, and pass over the scans before `until` that could change nothing.

        Gives the time of the next scan, and leaves the machine exactly as if every one had run.
        """
        before = self._settled
        self.scan(now)
        due = until if self.fault else min(until, min(self._deadlines, default=until))
        following = now + period
        if due <= now or self._presses or following >= until:
            return following
        self._settled = self._state()
        if self._settled != before:
            return following
        following = now - (now - due) // period * period
        self.time = following - period
        for cell, start in () if self.fault else self._elapsed:
            cell.cell_contents = self.time - start
        return following

    def reset_fault(self) -> None:
        """Presses that a slow task has yet to see are dropped, since nobody expects them any more."""
        self.fault = None
        for counters in self.image.presses.values():
            for slot in counters:
                self.set(slot, 0)
        self._show_forces()

    def broken_rules(self) -> tuple[str, ...]:
        """The rules that the last scan broke. None is judged in a fault."""
        if not self._reads[self.image.any_broken].cell_contents or self.fault:
            return ()
        return tuple(
            rule.name
            for rule in self.image.monitors
            if (rule.premise is None or self.get(rule.premise)) and not self.get(rule.claim)
        )

    def rule_errors(self) -> dict[str, str]:
        """The broken rules that could not be evaluated, each with the reason."""
        broken = self.broken_rules()
        return {
            rule.name: failure.reasons[number - 1]
            for rule in self.image.monitors
            for failure in reversed(rule.failures)
            # A number that was carried over from other logic may have no reason here.
            if rule.name in broken and 0 < (number := int(self.get(failure.slot))) <= len(failure.reasons)
        }

    @property
    def pressing(self) -> bool:
        return bool(self._presses)

    def is_pressing(self, slot: int) -> bool:
        """Whether a new press would have to wait behind an earlier one."""
        return slot in self._presses

    def is_behind(self, slot: int) -> bool:
        """Whether a slow task has no room for another press."""
        coming = self._presses.get(slot, 0) // 2
        return any(
            int(self.get(count)) + coming >= MOST_PRESSES for count in self.image.presses.get(slot, ())
        )

    def press(self, slot: int) -> bool:
        """Make a BOOL TRUE for one scan, then FALSE for at least one. False if too many presses wait."""
        changes = self._presses.get(slot, 0)
        if changes >= 2 * MAX_WAITING_PRESSES or self.is_behind(slot):
            return False
        self._presses[slot] = changes + 2
        self._settled = None
        return True

    @property
    def forces(self) -> Mapping[int, Raw]:
        return self._forces

    def force(self, slot: int, value: Raw) -> None:
        """Logic, devices and clients see `value`, whatever is stored. A fault still makes outputs safe."""
        if slot not in self._forces:
            self._reads[slot] = CellType()
            self._start()
        self._forces[slot] = value
        self._show_forces()

    def unforce(self, slot: int) -> None:
        if self._forces.pop(slot, None) is not None:
            self._reads[slot] = self._writes[slot]
            self._start()

    def state(self, retained_only: bool = False) -> State:
        return state_of(self.image, self.snapshot(forced=False), self.time, retained_only)

    def restore(self, state: State, now: int) -> None:
        """Take every value that fits its namesake. Timers go on from where they were in `state`."""
        for slot, value in sorted(restorable(self.image, state, now)):  # Each weight follows its variable.
            self.set(slot, value)
        self.time = now

    def adopt(self, old: Machine, matches: Iterable[Match] | None = None) -> None:
        """Carry on where `old` left off. `matches` may be worked out beforehand, with `matching_slots`."""

        def carried(raw: Raw) -> Raw | None:
            return fitted(self.image.variables[slot].type, typed(old.image.variables[before].type, raw))

        for before, slot, same in matching_slots(old.image, self.image) if matches is None else matches:
            value = old._writes[before].cell_contents
            if same or (value := carried(value)) is not None:
                self._writes[slot].cell_contents = value
            if before in old._presses and same:
                self._presses[slot] = old._presses[before]
            if before in old._forces:
                forced = old._forces[before] if same else carried(old._forces[before])
                if forced is not None:
                    self._reads[slot], self._forces[slot] = CellType(), forced
        for slot, weight in self.image.weights.items():
            variable = self.image.variables[slot]
            if (was := old.image.slots.get(variable.name)) is not None and was not in old.image.weights:
                was_set = was in old.image.moments and self.unforced(slot) != variable.initial
                self._writes[weight].cell_contents = int(was_set)
        self.time, self.fault = old.time, old.fault
        self._start()
        self._show_forces()

    def bookmark(self) -> Callable[[], None]:
        """Gives a function that puts the machine back exactly as it is now. Forces must not change."""
        cells, values = self._changing, list(map(_contents, self._changing))
        simple = self.fault, self.time, self._settled
        presses, deadlines, elapsed = dict(self._presses), list(self._deadlines), list(self._elapsed)

        def go_back() -> None:
            for cell, value in zip(cells, values, strict=True):
                cell.cell_contents = value
            self.fault, self.time, self._settled = simple
            self._presses, self._deadlines[:], self._elapsed[:] = dict(presses), deadlines, elapsed

        return go_back

    def timers(self) -> tuple[int, ...]:
        """When the first of the running timers ends, and when each began."""
        return min(self._deadlines, default=_NEVER), *(start for _, start in self._elapsed)

    @cached_property
    def _changing(self) -> list[CellType]:
        variables = self.image.variables
        slots = [slot for slot, _ in stateful(self.image)]
        slots += range(len(variables), len(variables) + SLEEPER_SLOTS * len(self.image.code.sleepers))
        return [self._writes[slot] for slot in slots]

    def _function(self, routine: Routine, *defaults: object) -> Callable[..., Any]:
        reads, writes = self._reads, self._writes
        cells = tuple([reads[slot] if slot >= 0 else writes[~slot] for slot in routine.cells])
        return FunctionType(self._codes[routine.function], self._globals, None, defaults, cells)

    def _start(self) -> None:
        """Bind the scan to the present cells. It is a generator, so it is not bound anew each scan."""
        scanning = self._function(self.image.code.scan)()
        next(scanning)
        self._send: Callable[[int], None] = scanning.send
        self._settled = None
        for flag, sleeper in self.image.code.sleepers.items():
            self._writes[flag].cell_contents = True
            self._writes[flag + RUN_SLOT].cell_contents = self._function(
                sleeper.run, self._indexed.cells_for((flag, *sleeper.within))
            )

    def _settle(self, waited: int, shown: int) -> tuple[int, list[tuple[CellType, int]]] | bool:
        """The flag of an instance whose run changed nothing, from what it added to the two lists."""
        deadlines, elapsed = self._deadlines[waited:], self._elapsed[shown:]
        return (min(deadlines, default=_NEVER), elapsed) if deadlines or elapsed else False

    def _wake(self, slot: int) -> None:
        self._settled = None
        for flag in self._watchers.get(slot, ()):
            self._writes[flag].cell_contents = True
        if slot in self._indexed.readers:
            self._indexed.changed.add(slot)
            self._indexed.rouse()

    def _work_presses(self) -> None:
        for slot, changes in list(self._presses.items()):
            self.set(slot, changes % 2 == 0)
            if changes > 1:
                self._presses[slot] = changes - 1
            else:
                del self._presses[slot]

    def _show_forces(self) -> None:
        for slot, value in self._forces.items():
            self._reads[slot].cell_contents = value
            self._wake(slot)
        if self.fault:
            self._make_safe()

    def _make_safe(self) -> None:
        for slot, value in self.image.safe.items():
            self._reads[slot].cell_contents = self._writes[slot].cell_contents = value

    def _locate(self, error: Exception) -> LogicFault:
        origin = ("", 0)
        for frame, line in traceback.walk_tb(error.__traceback__):
            if frame.f_code.co_filename == FILE_NAME:
                function = self.image.code.functions[int(frame.f_code.co_name.removeprefix("function"))]
                origin = function.origins[line] or origin
        message = "division by zero" if isinstance(error, ZeroDivisionError) else str(error) or repr(error)
        return LogicFault(message, *origin)


def _cells(image: Image) -> list[CellType]:
    code = image.code
    values = [variable.initial for variable in image.variables]
    values += [True] * (SLEEPER_SLOTS * len(code.sleepers)) + [*code.constants]
    # What every scan touches is made first, so that it lies together and a big site stays in the cache.
    busy = {slot: CellType(values[slot]) for slot in sorted({max(slot, ~slot) for slot in code.scan.cells})}
    return [busy[slot] if slot in busy else CellType(value) for slot, value in enumerate(values)]


def _attendant(deadlines: list[int], elapsed: list[tuple[CellType, int]]) -> Callable[..., None]:
    def attend(flag: Any, run: Callable[[int], None], now: int) -> None:
        """Run an instance that is not asleep or, while it only waits, keep up its elapsed times."""
        if type(flag) is not tuple or now >= flag[0]:
            run(now)
            return
        deadlines.append(flag[0])
        for timer in flag[1]:
            elapsed.append(timer)
            timer[0].cell_contents = now - timer[1]

    return attend


def _outside(value: int, low: int, high: int) -> NoReturn:
    raise Fault(f"index {value} is out of range {low}..{high}")


def _overrun() -> NoReturn:
    raise Fault("a loop outlasted the watchdog")
