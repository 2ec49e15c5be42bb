"""What `wayside probe` asks of a protocol, and the parts of a display that every protocol needs.

A `Prober` runs in the command's own process. It reaches the device only through queries, which are text that
its protocol's driver understands. So it works alike on a connection of its own and through a running site.
"""

from __future__ import annotations

import math
import re
from abc import ABC, abstractmethod
from collections.abc import Awaitable, Callable, Container, Sequence
from contextlib import AbstractAsyncContextManager
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path
from typing import Any

from wayside.lang.st.lexer import KEYWORDS
from wayside.site.map.io_map import IoMap, Point
from wayside.site.yaml.tree import yaml_scalar
from wayside.text.diagnostics import InputError, printable

#: Takes a query to the driver, and gives its answer.
Asker = Callable[[str], Awaitable[str]]
#: Told the name of a stage, how much of it is done, and how much there is.
Told = Callable[[str, int, int], None]

#: How far a value may be from `--expect`, as a fraction of it.
TOLERANCE = 0.05
DIM, BOLD = "2", "1"


@dataclass(frozen=True, slots=True)
class ProbeOptions:
    """The command line. `timeout` is in nanoseconds."""

    places: Sequence[str] = ()
    count: int | None = None
    expect: float | None = None
    encoding: str | None = None
    order: str | None = None
    unit: int | None = None
    units: bool = False
    timeout: int | None = None
    depth: int | None = None

    def refuse(self, reason: str, *names: str) -> None:
        """Raises InputError if one of these options was given."""
        for name in names:
            if (value := getattr(self, name)) is not None and value is not False:
                raise InputError.at(None, f"--{name} {reason}", "Leave it out.")


@dataclass(frozen=True, slots=True)
class Styled:
    """A cell of a table, with the terminal's code for its style."""

    text: str
    style: str = ""


@dataclass(frozen=True, slots=True)
class Screen:
    width: int = 120
    has_styles: bool = False

    def table(self, headings: Sequence[str], rows: Sequence[Sequence[str | Styled]]) -> list[str]:
        """A heading that starts with `>` sets its column to the right. A column with no text is left out."""
        cells = [[it if isinstance(it, Styled) else Styled(it) for it in row] for row in rows]
        used = [n for n in range(len(headings)) if any(row[n].text for row in cells)]
        cells.insert(0, [Styled(heading.lstrip(">")) for heading in headings])
        widths = {n: max(len(row[n].text) for row in cells) for n in used}

        def shown(cell: Styled, n: int) -> str:
            text, room = printable(cell.text), " " * (widths[n] - len(cell.text))
            if self.has_styles and cell.style and text:
                text = f"\x1b[{cell.style}m{text}\x1b[0m"
            return room + text if headings[n].startswith(">") else text + room

        return ["  ".join(shown(row[n], n) for n in used).rstrip() for row in cells]


@dataclass(frozen=True, slots=True)
class PlaceState:
    """What one place holds, in words and for JSON. A watch reports it whenever `text` changes."""

    text: str
    facts: dict[str, Any]
    remark: str = ""


@dataclass(frozen=True, slots=True)
class Suggestion:
    """A `line` for the map's inputs, and the `value` that its tag would have now."""

    line: str
    value: str

    def as_json(self) -> dict[str, str]:
        return {"line": self.line, "value": self.value}


@dataclass(slots=True)
class ProbeView:
    """`problems` are findings: what was asked for and could not be read or found."""

    lines: list[str] = field(default_factory=list)
    facts: dict[str, Any] = field(default_factory=dict)
    suggestions: list[Suggestion] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)


class Prober(ABC):
    """One look at a device, which can be repeated. Raises InputError for a place or option that is wrong."""

    def __init__(self, name: str, io_map: IoMap, options: ProbeOptions) -> None:
        self.name, self.io_map, self.options = name, io_map, options
        self.points = [it for it in (io_map.inputs | io_map.outputs).values() if it.device == name]
        self.unit = io_map.devices[name].unit_id

    @abstractmethod
    def connect(self, state_folder: Path) -> AbstractAsyncContextManager[Asker]:
        """A way to the device while no site runs. It sends nothing that could change the device."""

    @abstractmethod
    async def read(self, ask: Asker, told: Told) -> None: ...

    @abstractmethod
    def view(self, screen: Screen) -> ProbeView:
        """What the last `read` found, or as much as it had found when it was cancelled."""

    def states(self) -> dict[str, PlaceState]:
        """The same, by place, for a watch."""
        return {}

    def tag(self, word: str) -> Point | None:
        """Raises InputError for a tag of another device."""
        point = self.io_map.inputs.get(word.lower()) or self.io_map.outputs.get(word.lower())
        if point and point.device != self.name:
            raise InputError.at(None, f"`{point.name}` is on the device `{point.device}`, not `{self.name}`")
        return point

    def suggest(self, name: str, keys: dict[str, object], value: str, taken: set[str]) -> Suggestion:
        """An input with a name like `name` that neither the map nor `taken` has. That is added to `taken`."""
        stem = re.sub("[^a-z0-9]+", "_", name.lower()).strip("_")[:60]
        if not stem[:1].isalpha() or stem.upper() in KEYWORDS:
            stem = f"in_{stem}".rstrip("_")
        io_map = self.io_map
        used: Container[str] = {*io_map.inputs, *io_map.outputs, *io_map.commands, *taken} | {
            f"{device}_ok" for device in io_map.devices
        }
        name = next(it for n in count(1) if (it := stem if n == 1 else f"{stem}_{n}") not in used)
        taken.add(name)
        entry = ", ".join(
            f"{key}: {yaml_scalar(it) if isinstance(it, str) else it}"
            for key, it in {"device": self.name, **keys}.items()
        )
        return Suggestion(f"{yaml_scalar(name)}: {{{entry}}}", value)


def power_to_reach(number: float, expect: float, powers: Container[int]) -> tuple[int, float] | None:
    """The power of ten that takes `number` close to `expect`, and how close: from 0, which is exact, to 1."""
    if not (number and expect and math.isfinite(number)):
        return (0, 0.0) if number == expect else None
    power = round(math.log10(abs(expect)) - math.log10(abs(number)))
    if power not in powers:
        return None
    miss = abs(number * 10.0**power / expect - 1) / TOLERANCE
    return (power, miss) if miss <= 1 else None


def oddness(power: int) -> float:
    """How much a scale counts against a match. Devices often send tenths, and seldom tens."""
    return -power / 20 if power <= 0 else 0.5 + power / 20


def scale_of(power: int) -> float:
    """As the map reads it back from its text."""
    return 10**power if power >= 0 else float(f"1e{power}")
