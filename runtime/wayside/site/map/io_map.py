"""The I/O map as the rest of wayside sees it: every default filled in and every address a wire address."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from typing import ClassVar

from wayside.lang.types import BOOL, Raw, Scalar
from wayside.site.map.devices import Device
from wayside.site.map.entries import ValueKeys
from wayside.site.priority import Priority
from wayside.text.diagnostics import Diagnostic, Source, Span

_NOWHERE = Source("", "").span()


class PointAddress:
    """Where a point is on its device. Each protocol has a frozen subclass, whose `str` is shown to users."""

    __slots__ = ()

    #: What a message calls it.
    called: ClassVar[str] = "address"

    @property
    def ref(self) -> str:
        """The number that a data sheet would give it, if that is another."""
        return ""

    def details(self) -> Iterator[str]:
        """How the value is encoded there, for the I/O list."""
        return iter(())

    def as_json(self) -> dict[str, object]:
        return {"address": str(self)}

    def cells(self) -> tuple[list[Hashable], int]:
        """What it takes up on its device, and a mask of the bits of each. No two outputs may share a bit."""
        return [self], ~0


@dataclass(frozen=True, slots=True)
class Point:
    """An input, an output or a served tag (which has no `device`).

    The value is `wire * scale + offset`, or the opposite of the wire with `invert`. A TIME is a number of
    milliseconds in that sum, and a BOOL in a whole register is TRUE unless the register is 0. `safe` is the
    value as logic sees it. The runtime, not the logic, changes a `heartbeat` output, that many nanoseconds
    apart. `no_value` holds numbers as they are on the wire.
    """

    name: str
    device: str
    type: Scalar
    safe: Raw
    address: PointAddress
    scale: float = 1.0
    offset: float = 0.0
    invert: bool = False
    hold: bool = False
    heartbeat: int | None = None
    at: str | None = None
    description: str = ""
    unit: str = ""
    span: Span = field(default=_NOWHERE, compare=False, repr=False)
    alarm: bool = False
    no_value: tuple[float, ...] = ()
    poll: int | None = None
    refresh: bool = True
    #: None unless the map gives one.
    priority: Priority | None = None


@dataclass(frozen=True, slots=True)
class Command:
    """A tag that operators set. `min`, `max` and `initial` are raw values."""

    name: str
    type: Scalar = BOOL
    initial: Raw = False
    momentary: bool = False
    min: int | float | None = None
    max: int | float | None = None
    retain: bool = False
    at: str | None = None
    description: str = ""
    unit: str = ""
    span: Span = field(default=_NOWHERE, compare=False, repr=False)


@dataclass(frozen=True)
class IoMap:
    """Everything is in file order, under its name in lower case.

    `serve` may name any variable of the logic, so it becomes points only once the types of those are known:
    see `reader.served_points`.
    """

    devices: dict[str, Device] = field(default_factory=dict)
    inputs: dict[str, Point] = field(default_factory=dict)
    outputs: dict[str, Point] = field(default_factory=dict)
    commands: dict[str, Command] = field(default_factory=dict)
    serve: dict[str, ValueKeys] = field(default_factory=dict)
    spans: dict[tuple[str, str], Span] = field(default_factory=dict, compare=False, repr=False)
    warnings: tuple[Diagnostic, ...] = field(default=(), compare=False, repr=False)
