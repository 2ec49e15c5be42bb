"""The one block of memory that machine code works on. It is a row of 64-bit *cells*:

    under | redirects | controls | a cell for each slot | what else a scan changes | what it only reads

Cells are numbered from the first slot's, which the code knows as `%m`. While there is a force, a second copy
of the code runs, whose stores add their slot's *redirect* to its address. That is 0, unless the slot is
forced: then the store lands `under` it. This copy is slower, and is compiled with less care.

A string, or an integer too large for 128 bits, is a Python object. It is held in a list that has a place for
each cell. A string's own cell holds its 64-bit hash, so that a change shows there as it does for any other
slot. Its length is mixed in, since Python gives one hash to narrow and wide text with the same bytes.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from enum import IntEnum, auto

from wayside.engine.executor import Origin
from wayside.lang.types import Raw

CELL = 8
LATEST = 2**63 - 1

#: The functions of Python's stable interface that the code calls.
PYTHON_API = (
    "PyObject_CallFunction",
    "PyList_GetItem",
    "PyList_SetItem",
    "Py_IncRef",
    "PyObject_Hash",
    "PyObject_Size",
    "PyObject_RichCompareBool",
    "PyLong_AsUnsignedLongLongMask",
    "PyFloat_AsDouble",
)


class ControlCell(IntEnum):
    """Each one's cell is this many before the first slot's. Those for `PYTHON_API` come before them."""

    DEADLINE = auto()  # when something that this scan has worked out from the clock can next change
    ELAPSED = auto()  # the address of the end of this scan's list of running timers
    EPOCH = auto()  # goes up to wake every sleeper
    CHANGED = auto()  # not 0 if a sleeper's state has changed in this scan
    COMPARED = auto()  # the epoch of the scan before, if its state was noted
    FORCING = auto()  # not 0 while there is a force
    FUEL = auto()  # the steps that the running loop has left
    ORIGIN = auto()  # after a fault, the number of its line, from 1
    RUNNING = auto()  # the address of the start of the list of running timers
    FRAME = auto()  # the address of the outermost frame
    REST = auto()  # the address of the record of what no sleeper compares
    OBJECTS = auto()  # the address of the list of objects
    FIRST = auto()  # the address of the first cell under the slots


CONTROLS = len(ControlCell) + len(PYTHON_API)


def api_cell(name: str) -> int:
    return -len(ControlCell) - 1 - PYTHON_API.index(name)


@dataclass(frozen=True, slots=True)
class Helper:
    """A Python function that the code calls, by its name in `executor.HELPERS`."""

    name: str


@dataclass(frozen=True, slots=True)
class MachineCode:
    """`entries` gives the places in `text` that Python calls. `cells` are those after the slots, at first.

    A scan changes no cell from `fixed` on. `pointers` gives the cell that some controls point to.
    `objects` gives the cells that must hold the address of a Python object, and `scratch` is how many places
    the code needs for results, after those of the slots. To set a slot that is `watched` need wake nobody.
    """

    text: bytes
    entries: Mapping[str, int]
    cells: bytes
    fixed: int
    pointers: Mapping[ControlCell, int]
    objects: Mapping[int, Raw | Helper]
    scratch: int
    origins: tuple[Origin, ...]
    watched: frozenset[int]
