"""What `wayside trace` asks of a protocol: the meaning of the bytes that its driver noted."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

from wayside.lang.types import Raw
from wayside.model.wire import WireEvent
from wayside.site.map.io_map import Point


class Carried(NamedTuple):
    """A tag that a message is about. If the message should hold its value but does not, `problem` says so."""

    point: Point
    value: Raw | None = None
    problem: str = ""


@dataclass(frozen=True, slots=True)
class Decoded:
    """`details` are further lines for people, and `fields` further keys for JSON."""

    summary: str = ""
    tags: Sequence[Carried] = ()
    details: Sequence[str] = ()
    fields: Mapping[str, object] = field(default_factory=dict)


class WireDecoder(Protocol):
    """It is made from the device's `Wiring`, in the server process."""

    def decode(self, event: WireEvent) -> Decoded:
        """Takes any bytes. What was discarded or has failed carries its request's tags, with no values."""
