"""Generated Python, in a form that can be pickled."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from wayside.engine.executor import Origin
from wayside.lang.types import Raw

#: What a traceback calls the generated code.
FILE_NAME = "<scan>"

# Each instance that can sleep has three slots after the variables'. The first is its flag.
STATE_SLOT, RUN_SLOT, SLEEPER_SLOTS = 1, 2, 3


@dataclass(frozen=True, slots=True)
class GeneratedFunction:
    """A code object called `function<n>`. `origins` gives the site's own ST behind each of its lines."""

    marshalled: bytes
    origins: tuple[Origin | None, ...]


@dataclass(frozen=True, slots=True)
class Routine:
    """A function, by its number, with the slot of each of its free variables, or `~slot` for a store."""

    function: int
    cells: tuple[int, ...]


@dataclass(frozen=True, slots=True)
class Sleeper:
    """An instance that can sleep: how to run it, the slots of its state, and the flags of those around it."""

    run: Routine
    state: tuple[int, ...]
    within: tuple[int, ...]


@dataclass(frozen=True, slots=True)
class PythonCode:
    """`sleepers` goes by the slots of their flags, and `constants` fill the slots after those of the last.

    `watchers` gives the flags to raise when a slot changes, but for those that read it by an index.
    """

    functions: tuple[GeneratedFunction, ...]
    constants: tuple[Raw, ...]
    scan: Routine
    state: Routine
    sleepers: Mapping[int, Sleeper]
    watchers: Mapping[int, tuple[int, ...]]
