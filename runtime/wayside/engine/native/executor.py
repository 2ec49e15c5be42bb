"""Runs machine code, and gives Python a view of each slot in its memory."""

from __future__ import annotations

import ctypes
import struct
from array import array
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import Any

from wayside.engine.executor import NO_DEADLINE, Origin, outside, overrun, unsigned_zero
from wayside.engine.native.loader import executable
from wayside.engine.native.memory import (
    CELL,
    CONTROLS,
    LATEST,
    PYTHON_API,
    ControlCell,
    Helper,
    MachineCode,
    api_cell,
)
from wayside.engine.watcher import K, SlotWatcher
from wayside.lang.ir import Variable
from wayside.lang.operations import OPERATIONS
from wayside.lang.types import Kind, Raw, Scalar

HELPERS: dict[str, Callable[..., Any]] = {
    **OPERATIONS,
    "outside": outside,
    "overrun": overrun,
    "joined": lambda high, low: high << 64 | low & 2**64 - 1,
    "modulo": lambda value, low, size: (value - low) % size + low,
}

# Python's lock is held all through a call, and an exception that a helper raised comes out of it.
_ENTRY = ctypes.PYFUNCTYPE(ctypes.c_int64, ctypes.c_void_p, ctypes.c_int64)
_TEXT = "s"
_LETTERS = {Kind.BOOL: "?", Kind.REAL: "d", Kind.STRING: _TEXT}
_PACKED = str.maketrans({"?": "?7x", _TEXT: "?7x"})


class NativeExecutor:
    def __init__(self, code: MachineCode, variables: Sequence[Variable]) -> None:
        count = len(variables)
        self._code, self._executable, self._watched = code, executable(code.text), code.watched
        self._scan, self._run, self._pass_to, self._changes = (
            _ENTRY(self._executable.address + code.entries[name])
            for name in ("scan", "run", "pass_to", "changes")
        )
        #: The number of the first slot's cell, counted from the start of the memory.
        self._first = first = 2 * count + CONTROLS
        self._memory = memory = bytearray(CELL * (first + count)) + code.cells
        self._cells = cells = memoryview(memory).cast("q")  # While a view lasts, the memory cannot move.
        self._base = _address(memory) + CELL * first
        self._epoch = first - ControlCell.EPOCH
        self._objects: list[object] = [0] * (first + count + code.scratch)
        self._constants = {
            n: HELPERS[it.name] if isinstance(it, Helper) else it for n, it in code.objects.items()
        }
        for cell, constant in self._constants.items():
            cells[first + cell] = id(constant)
        for name in PYTHON_API:
            cells[first + api_cell(name)] = ctypes.cast(ctypes.pythonapi[name], ctypes.c_void_p).value or 0
        cells[first - ControlCell.OBJECTS], cells[first - ControlCell.FIRST] = (
            id(self._objects),
            _address(memory),
        )
        self._running = code.pointers[ControlCell.RUNNING]
        for control, cell in (*code.pointers.items(), (ControlCell.ELAPSED, self._running)):
            cells[first - control] = self._base + CELL * cell
        cells[self._epoch] = 1
        cells[first - ControlCell.DEADLINE] = LATEST
        self._letters = letters = "".join([_letter(variable.type) for variable in variables])
        self._texts = [slot for slot, letter in enumerate(letters) if letter == _TEXT]
        self._all = struct.Struct("<" + letters.translate(_PACKED))
        self._shown, self._under = self._views(first), self._views(0)
        # By slot, the view that it is read through, and the one that it is set through.
        self._reads = list(map(self._shown.__getitem__, letters))
        self._writes = list(self._reads)
        self._forced: set[int] = set()
        self.load([variable.initial or unsigned_zero(variable.initial) for variable in variables])

    def get(self, slot: int) -> Raw:
        value: Raw = self._reads[slot][slot]
        return value

    def unforced(self, slot: int) -> Raw:
        value: Raw = self._writes[slot][slot]
        return value

    def set(self, slot: int, value: Raw) -> bool:
        view = self._writes[slot]
        if view[slot] == value:
            return False
        view[slot] = value or unsigned_zero(value)
        if slot not in self._watched:
            self._cells[self._epoch] += 1
        return True

    def load(self, values: Sequence[Raw]) -> None:
        self._all.pack_into(self._memory, CELL * self._first, *values)
        for slot in self._texts:
            self._reads[slot][slot] = values[slot]
        self._cells[self._epoch] += 1

    def force(self, slot: int, value: Raw) -> None:
        if slot not in self._forced:
            self._redirect(slot, self._under, -CELL * self._first)
        self._reads[slot][slot] = unsigned_zero(value)
        self._cells[self._epoch] += 1

    def unforce(self, slot: int) -> None:
        self._redirect(slot, self._shown, 0)

    def reader(self, slots: Iterable[int]) -> Callable[[], tuple[Raw, ...]]:
        wanted = tuple(slots)
        listed, changes, get, count = self._listed(wanted), self._changes, self.get, len(wanted)
        address, values = _address(listed), tuple(map(get, wanted))
        letters = "".join([self._letters[slot] for slot in wanted])
        unpack = None if _TEXT in letters else struct.Struct("<" + letters.translate(_PACKED)).unpack_from

        def read() -> tuple[Raw, ...]:
            nonlocal values
            if changes(address, count):
                values = unpack(listed, CELL * count) if unpack else tuple(map(get, wanted))
            return values

        return read

    def watcher(self, slots: Mapping[K, int]) -> SlotWatcher[K]:
        return _CellWatcher(slots, self.get, self._listed(tuple(slots.values())), self._changes)

    def snapshot(self, forced: bool) -> list[Raw]:
        values = list(self._all.unpack_from(self._memory, CELL * self._first))
        for slot in self._texts:
            values[slot] = self.get(slot)
        for slot in () if forced else self._forced:
            values[slot] = self.unforced(slot)
        return values

    def scan(self, now: int) -> None:
        self._scan(self._base, now)

    def run(self, now: int) -> int:
        due: int = self._run(self._base, now)
        return due if due < LATEST else NO_DEADLINE

    def pass_to(self, time: int) -> None:
        self._pass_to(self._base, time)

    def recover(self, error: BaseException) -> Origin | None:
        cells, origin = self._cells, self._first - ControlCell.ORIGIN
        number, cells[origin] = cells[origin], 0
        cells[self._epoch] += 1
        return self._code.origins[number - 1] if number else None

    def bookmark(self) -> Callable[[], None]:
        part = slice(CELL * (self._first - len(ControlCell)), CELL * (self._first + self._code.fixed))
        saved, objects = (
            self._memory[part],
            {slot: self.unforced(slot) for slot in (*self._texts, *self._forced)},
        )

        def go_back() -> None:
            self._memory[part] = saved
            for slot, value in objects.items():
                self._writes[slot][slot] = value

        return go_back

    def timers(self) -> tuple[int, ...]:
        cells, first = self._cells, self._first
        due, end = (
            cells[first - ControlCell.DEADLINE],
            (cells[first - ControlCell.ELAPSED] - self._base) // CELL,
        )
        return due if due < LATEST else NO_DEADLINE, *cells[first + self._running + 1 : first + end : 2]

    def discard(self) -> None:
        """It has no cycles."""

    def _views(self, first: int) -> dict[str, Any]:
        """For each letter, the slots as that type, if their cells begin at `first`."""
        part = memoryview(self._memory)[CELL * first : CELL * (first + len(self._letters))]
        numbers = {"q": part.cast("q"), "Q": part.cast("Q"), "d": part.cast("d"), "?": part.cast("?")[::CELL]}
        return {**numbers, _TEXT: _Texts(self._objects, first, numbers["q"])}

    def _redirect(self, slot: int, views: dict[str, Any], distance: int) -> None:
        value, self._writes[slot] = self.unforced(slot), views[self._letters[slot]]
        self._writes[slot][slot] = value
        (self._forced.add if distance else self._forced.discard)(slot)
        self._cells[len(self._letters) + slot] = distance
        self._cells[self._first - ControlCell.FORCING] = -bool(self._forced)
        self._cells[self._epoch] += 1

    def _listed(self, slots: Sequence[int]) -> bytearray:
        """What the routine `changes` takes."""
        if not all(0 <= slot < len(self._letters) for slot in slots):
            raise IndexError("there is no such slot")
        cells = [self._base + CELL * slot for slot in slots] + [self._cells[self._first + n] for n in slots]
        return bytearray(array("q", cells)) + bytes(CELL * (len(slots) + 1))


class _Texts:
    """Stands in for a view of the slots as strings."""

    def __init__(self, objects: list[object], first: int, hashes: Any) -> None:
        self._objects, self._first, self._hashes = objects, first, hashes

    def __getitem__(self, slot: int) -> object:
        return self._objects[self._first + slot]

    def __setitem__(self, slot: int, text: str) -> None:
        self._objects[self._first + slot], self._hashes[slot] = text, hash(text) ^ len(text)


class _CellWatcher(SlotWatcher[K]):
    def __init__(
        self, slots: Mapping[K, int], get: Callable[[int], Raw], listed: bytearray, changes: Any
    ) -> None:
        super().__init__(slots, get)  # `get` keeps the executor's memory and its code alive.
        self._listed, self._found = listed, memoryview(listed).cast("q")[2 * len(slots) :]
        self._count_changes = partial(changes, _address(listed), len(slots))

    def _differing(self) -> Iterable[int]:
        return self._found[:count] if (count := self._count_changes()) else ()

    def _bookmark(self) -> Callable[[], None]:
        return partial(self._listed.__setitem__, slice(None), bytes(self._listed))


def _letter(type: Scalar) -> str:
    return _LETTERS.get(type.kind) or ("Q" if type.high > LATEST and not type.low else "q")


def _address(memory: bytearray) -> int:
    return ctypes.addressof(ctypes.c_char.from_buffer(memory))
