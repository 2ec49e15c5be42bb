"""The scans whose outputs a device has yet to be given, oldest first."""

from __future__ import annotations

from collections import deque
from collections.abc import Mapping
from dataclasses import dataclass

from wayside.lang.types import Kind
from wayside.site.map.io_map import Point
from wayside.text.durations import MILLISECOND

#: By output, in whatever form the protocol sends them. They need only compare as equal or not.
Values = dict[str, object]

#: How long a change waits its turn, once the device is failing or has fallen behind.
PATIENCE = 250 * MILLISECOND
# This many can wait for longer: they may be one pulse and what follows it, caught by one slow reply.
_FEW = 3
_MOST = 64


def can_pulse(point: Point) -> bool:
    """True for a BOOL, and for a whole number that could be a command word and is no measurement."""
    discrete = point.type.kind in (Kind.BOOL, Kind.INT, Kind.BITS, Kind.ENUM)
    return discrete and (point.scale, point.offset) == (1, 0) and not point.heartbeat


@dataclass(slots=True)
class _Entry:
    at: int
    values: Values
    has_edge: bool


class Backlog:
    """Each entry holds what differs from the one before, so any run of them adds up to one real scan.

    An *edge* is an output that can pulse leaving or reaching its safe value. A scan with an edge keeps an
    entry to itself, and so pulses keep their order. Any other scan is replaced by the next.
    """

    def __init__(self, safe: Mapping[str, object], pulsing: frozenset[str], longest_wait: int) -> None:
        self._safe, self._pulsing, self._longest_wait = safe, pulsing, longest_wait
        self._latest: Values = {}
        self.waiting: deque[_Entry] = deque()

    def note(self, values: Values) -> Values:
        """Instead of `add` and `take`, for a scan that need not wait."""
        latest = self._latest
        news = {name: value for name, value in values.items() if latest.get(name) != value}
        latest.update(news)
        return news

    def add(self, values: Values, now: int) -> None:
        latest, safe = self._latest, self._safe
        if values := {name: value for name, value in values.items() if latest.get(name) != value}:
            has_edge = any(
                name in self._pulsing and safe[name] in (value, latest.get(name, safe[name]))
                for name, value in values.items()
            )
            latest.update(values)
            if self.waiting and not (last := self.waiting[-1]).has_edge:
                last.values.update(values)
                last.has_edge = has_edge
            else:
                self.waiting.append(_Entry(now, values, has_edge))

    def take(self) -> Values:
        return self.waiting.popleft().values

    @property
    def patient_until(self) -> int:
        """When the oldest will have waited for `PATIENCE`."""
        return self.waiting[0].at + PATIENCE

    def overflowing(self, now: int) -> bool:
        """Whether the device is so far behind that it should skip to the newest scan."""
        waited, count = now - self.waiting[0].at, len(self.waiting)
        return waited > self._longest_wait or count > _MOST or (waited > PATIENCE and count > _FEW)
