"""Runs generated Python, over a closure cell for each slot."""

from __future__ import annotations

import marshal
import traceback
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property, partial
from itertools import compress
from operator import attrgetter, ne
from types import CellType, FunctionType
from typing import Any

from wayside.engine.executor import NO_DEADLINE, Origin, outside, overrun, unsigned_zero
from wayside.engine.python.code import FILE_NAME, RUN_SLOT, SLEEPER_SLOTS, PythonCode, Routine
from wayside.engine.python.indexed import IndexedReads
from wayside.engine.watcher import K, SlotWatcher
from wayside.lang.ir import Role, Variable
from wayside.lang.operations import OPERATIONS, wrap
from wayside.lang.types import TIME, Raw
from wayside.lang.values import float32

_contents = attrgetter("cell_contents")
_LONGEST = TIME.high


class PythonExecutor:
    def __init__(self, code: PythonCode, variables: Sequence[Variable]) -> None:
        self._code, self._variables = code, variables
        # Logic stores to one list and reads from the other. They share every cell but those of forced slots.
        self._writes = _cells(code, variables)
        self._reads = list(self._writes)
        self._deadlines: list[int] = []
        self._elapsed: list[tuple[CellType, int]] = []  # each running timer's ET, and when it started
        self._watchers = code.watchers
        self._indexed = IndexedReads(self._reads, self._writes)
        self._settled: object = None
        self._codes = [marshal.loads(function.marshalled) for function in code.functions]
        self._globals = {
            **{f"op_{name}": function for name, function in OPERATIONS.items()},
            "float32": float32,
            "outside": outside,
            "overrun": overrun,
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
        value: Raw = self._writes[slot].cell_contents
        return value

    def set(self, slot: int, value: Raw) -> bool:
        cell = self._writes[slot]
        if cell.cell_contents == value:
            return False
        cell.cell_contents = unsigned_zero(value)
        self._wake(slot)
        return True

    def load(self, values: Sequence[Raw]) -> None:
        for cell, value in zip(self._writes, values, strict=False):
            cell.cell_contents = value
        self._start()

    def force(self, slot: int, value: Raw) -> None:
        if self._reads[slot] is self._writes[slot]:
            self._reads[slot] = CellType()
            self._start()
        self._reads[slot].cell_contents = unsigned_zero(value)
        self._wake(slot)

    def unforce(self, slot: int) -> None:
        self._reads[slot] = self._writes[slot]
        self._start()

    def reader(self, slots: Iterable[int]) -> Callable[[], tuple[Raw, ...]]:
        wanted, reads = tuple(slots), self._reads
        cells = [reads[slot] for slot in wanted]
        bound = self._send

        def read() -> tuple[Raw, ...]:
            nonlocal cells, bound
            if bound is not self._send:  # a force has come or gone
                cells, bound = [reads[slot] for slot in wanted], self._send
            return tuple([cell.cell_contents for cell in cells])

        return read

    def watcher(self, slots: Mapping[K, int]) -> SlotWatcher[K]:
        return _TupleWatcher(slots, self)

    def snapshot(self, forced: bool) -> list[Raw]:
        return list(map(_contents, (self._reads if forced else self._writes)[: len(self._variables)]))

    def scan(self, now: int) -> None:
        self._settled = None
        self._deadlines.clear()
        self._elapsed.clear()
        self._send(now)

    def run(self, now: int) -> int:
        before = self._settled
        self.scan(now)
        if (due := min(self._deadlines, default=NO_DEADLINE)) > now:
            self._settled = self._state()
        return due if self._settled == before else now

    def pass_to(self, time: int) -> None:
        for cell, start in self._elapsed:
            cell.cell_contents = wrap(time - start, TIME)

    def recover(self, error: BaseException) -> Origin | None:
        self._start()
        origin = None
        for frame, line in traceback.walk_tb(error.__traceback__):
            if frame.f_code.co_filename == FILE_NAME:
                function = self._code.functions[int(frame.f_code.co_name.removeprefix("function"))]
                origin = function.origins[line] or origin
        return origin

    def bookmark(self) -> Callable[[], None]:
        cells, values = self._changing, list(map(_contents, self._changing))
        settled, deadlines, elapsed = self._settled, list(self._deadlines), list(self._elapsed)

        def go_back() -> None:
            for cell, value in zip(cells, values, strict=True):
                cell.cell_contents = value
            self._settled, self._deadlines[:], self._elapsed[:] = settled, deadlines, elapsed

        return go_back

    def timers(self) -> tuple[int, ...]:
        return min(self._deadlines, default=NO_DEADLINE), *(start for _, start in self._elapsed)

    def discard(self) -> None:
        for cell in self._writes[len(self._variables) :]:
            cell.cell_contents = None
        self._globals.clear()
        vars(self).clear()

    @cached_property
    def _changing(self) -> list[CellType]:
        variables = self._variables
        slots = [slot for slot, it in enumerate(variables) if it.role is not Role.TEMP and not it.constant]
        slots += range(len(variables), len(variables) + SLEEPER_SLOTS * len(self._code.sleepers))
        return [self._writes[slot] for slot in slots]

    def _function(self, routine: Routine, *defaults: object) -> Callable[..., Any]:
        reads, writes = self._reads, self._writes
        cells = tuple([reads[slot] if slot >= 0 else writes[~slot] for slot in routine.cells])
        return FunctionType(self._codes[routine.function], self._globals, None, defaults, cells)

    def _start(self) -> None:
        """Bind the scan to the present cells. It is a generator, so it is not bound anew each scan."""
        scanning = self._function(self._code.scan)()
        next(scanning)
        self._send: Callable[[int], None] = scanning.send
        self._settled = None
        for flag, sleeper in self._code.sleepers.items():
            self._writes[flag].cell_contents = True
            self._writes[flag + RUN_SLOT].cell_contents = self._function(
                sleeper.run, self._indexed.cells_for((flag, *sleeper.within))
            )

    def _settle(self, waited: int, shown: int) -> tuple[int, list[tuple[CellType, int]]] | bool:
        """The flag of an instance whose run changed nothing, from what it added to the two lists."""
        deadlines, elapsed = self._deadlines[waited:], self._elapsed[shown:]
        return (min(deadlines, default=NO_DEADLINE), elapsed) if deadlines or elapsed else False

    def _wake(self, slot: int) -> None:
        self._settled = None
        for flag in self._watchers.get(slot, ()):
            self._writes[flag].cell_contents = True
        if slot in self._indexed.readers:
            self._indexed.changed.add(slot)
            self._indexed.rouse()


class _TupleWatcher(SlotWatcher[K]):
    def __init__(self, slots: Mapping[K, int], executor: PythonExecutor) -> None:
        super().__init__(slots, executor.get)
        self._read = executor.reader(slots.values())
        self._last = self._read()

    def _differing(self) -> Iterable[int]:
        values, last = self._read(), self._last
        self._last = values
        return () if values == last else compress(range(len(values)), map(ne, values, last))

    def _bookmark(self) -> Callable[[], None]:
        return partial(setattr, self, "_last", self._last)


def _cells(code: PythonCode, variables: Sequence[Variable]) -> list[CellType]:
    values = [unsigned_zero(variable.initial) for variable in variables]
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
            timer[0].cell_contents = time if (time := now - timer[1]) <= _LONGEST else wrap(time, TIME)

    return attend
