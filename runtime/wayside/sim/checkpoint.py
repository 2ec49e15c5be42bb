"""Going back to an earlier moment of a simulation.

The field is a web of models, timers and closures, which cannot be copied. So it is put back in place: a
checkpoint holds what each of its lists, dicts, sets and objects contained, and `Machine`s do their own part.
Every model must therefore keep its changing state in those, and none in a generator or a `nonlocal`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from enum import Enum
from functools import partial
from types import BuiltinFunctionType, FunctionType, MethodType, ModuleType, NoneType
from typing import Any

from pydantic import BaseModel

from wayside.engine.image import Image
from wayside.engine.machine import Machine
from wayside.engine.watcher import SlotWatcher
from wayside.lang.ir import Program
from wayside.site import IoMap, Site
from wayside.text.diagnostics import Span

_ATOMS = frozenset({NoneType, bool, int, float, str, bytes, range})
#: A run changes nothing in these.
_FIXED = (BaseModel, Site, IoMap, Image, Program, Span, Enum, type, ModuleType, BuiltinFunctionType)
_ENGINE = Machine.__module__.rpartition(".")[0]


class Checkpoints:
    """Of everything that `roots` lead to. Each can be gone back to any number of times, in any order."""

    def __init__(self, *roots: object) -> None:
        self._roots = roots
        self._forget()

    def take(self) -> Callable[[], None]:
        """Gives a function that puts everything back as it is now."""
        # What is no longer in use stays on the lists, so they are made afresh now and then.
        self._taken += 1
        if self._taken % 16 == 0:
            self._forget()
        self._discover()
        tables = [(table, table.copy()) for table in self._tables]
        lists = [(items, items.copy()) for items in self._lists]
        slots = [(owner, name, getattr(owner, name)) for owner, name in self._slots]
        machines = [machine.bookmark() for machine in self._machines]

        def go_back() -> None:
            for table, contents in tables:
                table.clear()
                table.update(contents)
            for items, saved in lists:
                items[:] = saved
            for owner, name, value in slots:
                setattr(owner, name, value)
            for machine in machines:
                machine()

        return go_back

    def _forget(self) -> None:
        self._taken = 0
        self._seen: dict[int, object] = {}
        self._tables: list[Any] = []
        self._lists: list[list[object]] = []
        self._slots: list[tuple[object, str]] = []
        self._machines: list[Machine | SlotWatcher[Any]] = []

    def _discover(self) -> None:
        seen, pending = self._seen, [*self._roots]
        for container in (*self._tables, *self._lists):
            pending += _inside(container)
        pending += [getattr(owner, name) for owner, name in self._slots]
        while pending := [item for item in pending if type(item) not in _ATOMS and id(item) not in seen]:
            new = {id(item): item for item in pending}
            seen.update(new)
            pending = [inner for item in new.values() for inner in self._note(item)]

    def _note(self, item: object) -> Iterable[object]:
        """Note whatever in `item` can change, and give what it leads to."""
        if isinstance(item, _FIXED):
            return ()
        if isinstance(item, Machine | SlotWatcher):
            self._machines.append(item)
            return ()
        if isinstance(item, dict | set | list):
            (self._lists if isinstance(item, list) else self._tables).append(item)  # type: ignore[arg-type]
            return _inside(item)
        if isinstance(item, tuple | frozenset):
            return item
        if isinstance(item, MethodType | FunctionType) and item.__module__.startswith(_ENGINE):
            return ()
        if isinstance(item, MethodType):
            return (item.__self__,)
        if isinstance(item, partial):
            return (item.func, *item.args, *item.keywords.values())
        if isinstance(item, FunctionType):
            return _enclosed(item)
        if isinstance(item, Iterator):
            raise TypeError(f"a simulation that holds a {type(item).__name__} cannot be put back")
        names = [name for kind in type(item).__mro__ for name in vars(kind).get("__slots__", ())]
        values = [getattr(item, name) for name in names]
        if getattr(getattr(item, "__dataclass_params__", None), "frozen", False):
            return (*values, *getattr(item, "__dict__", {}).values())
        self._slots += [(item, name) for name in names]
        return (*values, getattr(item, "__dict__", None))


def _inside(container: Any) -> list[object]:
    return [*container, *container.values()] if isinstance(container, dict) else [*container]


def _enclosed(function: FunctionType) -> list[object]:
    found = [*(function.__defaults__ or ())]
    for cell in function.__closure__ or ():
        try:
            found.append(cell.cell_contents)
        except ValueError:  # a variable that was never set
            continue
    return found
