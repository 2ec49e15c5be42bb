"""One device's traffic and errors, as its driver notes them in the scan process. Nothing is decoded here.

Every event has a number. The events themselves are kept only while the log is `on`, in a bounded buffer from
which readers *fetch* them. Each fetch keeps the log on for a little longer. So nothing is ever sent to a
reader that has not asked, and one that dies or stalls need not say so. What it missed shows in the numbers.

Errors are always counted, and the last few of each kind are kept with their exchange. A common error
therefore never pushes a rare one out.
"""

from __future__ import annotations

import time
from collections import deque
from collections.abc import Callable, Sequence
from itertools import islice

from wayside.model.wire import (
    CONNECTION,
    DISCARDED,
    FAILURE,
    REPLY,
    REQUEST,
    RawEvent,
    TraceBatch,
    TraceQuery,
)
from wayside.text.durations import SECOND

LEASE = 3 * SECOND
MOST_EVENTS, MOST_BYTES = 4096, 2 << 20
#: One answer is pickled between two scans, so it is small.
BATCH_EVENTS, BATCH_BYTES = 200, 64 << 10
KEPT_OF_A_KIND = 3
_LONGEST_EXCHANGE = 8
# Noise can come in pieces of any size. This is several times the longest frame that is discarded whole.
_MOST_DISCARDED = 1024

#: The kinds of error that any protocol can have. Each adds its own.
TIMEOUT, NO_CONNECTION, CLOSED, OTHER = "timeout", "connection_failed", "connection_closed", "other"


class WireLog:
    """`errors` counts by kind. `switched` is told when the log goes on or off.

    While it is off, a driver in a hurry may add a good exchange's events to `count` and note nothing.
    """

    def __init__(self) -> None:
        self.on = False
        self.count = 0
        self.errors: dict[str, int] = {}
        self.switched: Callable[[bool], object] = bool
        self._events: deque[RawEvent] = deque()
        self._size = self._until = 0
        # The latest request, and what has come of it.
        self._exchange: list[RawEvent] = []
        self._kept: dict[str, deque[list[RawEvent]]] = {}

    def request(self, data: bytes, at: int, note: str = "") -> None:
        event = (at, REQUEST, data, note, "", at, data, ())
        self._exchange = [event]
        self.add(event)

    def reply(self, data: bytes, at: int) -> None:
        self._follow(self._event(at, REPLY, data, "", ""))

    def retract(self, why: str, error: str = "") -> None:
        """The reply that was noted just now is discarded after all."""
        at, _, data, *_ = self._exchange.pop()
        self.count -= 1
        if self._events:
            self._size -= len(self._events.pop()[2])
        self.discarded(data, at, why, error)

    def discarded(self, data: bytes, at: int, why: str, error: str = "") -> None:
        """Give the kind of `error` only if no failure of the request will count it."""
        if not data:
            return
        if len(data) > _MOST_DISCARDED:
            data, why = data[:_MOST_DISCARDED], f"{why} (the first {_MOST_DISCARDED} of {len(data)} bytes)"
        self._follow(self._event(at, DISCARDED, data, why, error))
        if error:
            self._keep(error, list(self._exchange))

    def connection(self, what: str) -> None:
        """It has opened or closed."""
        self.forget_request()
        self.add(self._event(time.monotonic_ns(), CONNECTION, b"", what, ""))

    def forget_request(self) -> None:
        """What comes next has nothing to do with the last request that was noted."""
        self._exchange = []

    def failed(self, error: str, reason: str, exchange: Sequence[RawEvent] | None = None) -> None:
        """An empty `error` is not counted. `exchange` is for a driver that gives its events to `add`."""
        if exchange is not None:
            self._exchange = list(exchange)
        event = self._event(time.monotonic_ns(), FAILURE, b"", reason, error)
        self.add(event)
        if error:
            self._keep(error, [*self._exchange, event])

    def add(self, event: RawEvent) -> None:
        self.count += 1
        if not self.on:
            return
        if event[0] > self._until:
            self._switch(False)
            return
        events = self._events
        events.append(event)
        self._size += len(event[2])
        while len(events) > MOST_EVENTS or self._size > MOST_BYTES:
            self._size -= len(events.popleft()[2])

    def fetch(self, query: TraceQuery) -> TraceBatch:
        if query.past:
            kept = {event for kind in self._kept.values() for exchange in kind for event in exchange}
            return TraceBatch(query, list(kept))
        self._until = time.monotonic_ns() + LEASE
        if not self.on:
            self._switch(True)
        since = self.count if query.since is None else query.since
        first = self.count - len(self._events)
        start, room = max(since, first), BATCH_BYTES
        events: list[RawEvent] = []
        for event in islice(self._events, start - first, start - first + BATCH_EVENTS):
            events.append(event)
            if (room := room - len(event[2])) < 0:
                break
        end = start + len(events)
        return TraceBatch(query, events, end, start - since, end < self.count)

    def _event(self, at: int, step: str, data: bytes, note: str, error: str) -> RawEvent:
        if not self._exchange:
            return at, step, data, note, error, 0, b"", ()
        first = self._exchange[0]
        return at, step, data, note, error, first[5], first[6], first[7]

    def _follow(self, event: RawEvent) -> None:
        self._exchange.append(event)
        if len(self._exchange) > _LONGEST_EXCHANGE:
            del self._exchange[1]
        self.add(event)

    def _keep(self, error: str, events: list[RawEvent]) -> None:
        self.errors[error] = self.errors.get(error, 0) + 1
        self._kept.setdefault(error, deque(maxlen=KEPT_OF_A_KIND)).append(events)

    def _switch(self, on: bool) -> None:
        self.on, self._size = on, 0
        self._events.clear()
        self.switched(on)
