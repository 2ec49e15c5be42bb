"""The simulated field in words and in characters."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from rich.text import Text

from wayside.lang.types import Raw
from wayside.lang.values import format_value
from wayside.site import Site

Read = Callable[[str], Raw]
View = Mapping[str, Any]

_BAR = 8


@dataclass(frozen=True, slots=True)
class Item:
    """One piece of equipment. `words` change at moments worth a line, and `picture` all the time."""

    name: str
    words: str
    picture: Text
    busy: bool = False


class Picture:
    """With no equipment, it is every input and output."""

    def __init__(self, site: Site, read: Read) -> None:
        self.site, self.read = site, read
        #: Whether anything happens with nobody at the panel.
        self.moves = False

    def lines(self, view: View, width: int) -> list[Text]:
        """A drawing to go above the items."""
        return []

    def items(self, view: View) -> list[Item]:
        return list(_points(self.site, self.read))


def plant_items(view: View) -> list[Item]:
    return [Item(name, value, Text("plant", "dim")) for name, value in view.get("plant", {}).items()]


def _points(site: Site, read: Read) -> Iterator[Item]:
    for kind, points in (("in ", site.io_map.inputs), ("out", site.io_map.outputs)):
        for name, point in points.items():
            if point.heartbeat is None:
                value = read(name)
                mark = lamp(value, "green") if isinstance(value, bool) else ""
                words = f"{format_value(point.type, value)} {point.unit}".rstrip()
                yield Item(name, words, Text.assemble((f"{kind} ", "dim"), mark))


def lamp(lit: bool | None, colour: str) -> Text:
    return Text.assemble(("● ", f"bold {colour}") if lit else ("○ ", "dim"))


def bar(fraction: float, colour: str) -> Text:
    full = round(min(max(fraction, 0.0), 1.0) * _BAR)
    return Text.assemble(("█" * full, colour), ("░" * (_BAR - full) + " ", "dim"))
