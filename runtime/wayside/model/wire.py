"""What passed between wayside and one device, as the scan process hands it over: bytes and times."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

REQUEST, REPLY, DISCARDED, FAILURE, CONNECTION = "request", "reply", "discarded", "error", "connection"


class WireEvent(NamedTuple):
    """Times are monotonic. An event holds all that is needed to decode it, since others may be dropped."""

    at: int
    step: str
    data: bytes
    note: str
    #: The kind of error, if it counts as one.
    error: str
    #: The request that it belongs to, which a request itself repeats. Empty if there is none.
    asked_at: int
    request: bytes
    #: Whatever else the protocol's decoder must know of that moment.
    context: tuple[str, ...]


#: A `WireEvent` as a plain tuple, which is much quicker to make and to pickle.
RawEvent = tuple[int, str, bytes, str, str, int, bytes, tuple[str, ...]]


@dataclass(frozen=True, slots=True)
class TraceQuery:
    """For the events from number `since` on, or from now on if that is None. `past` is for old failures."""

    asker: int
    device: str
    since: int | None = None
    past: bool = False


@dataclass(frozen=True, slots=True)
class TraceBatch:
    """`dropped` events came before these. `next` is the number to ask for next, and `more` if it is there."""

    query: TraceQuery
    events: Sequence[RawEvent]
    next: int = 0
    dropped: int = 0
    more: bool = False
