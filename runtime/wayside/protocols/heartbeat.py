"""An output that shows a device's own watchdog that the logic is running."""

from __future__ import annotations

from wayside.lang.types import Kind, Raw
from wayside.site.map.io_map import Point

# It fits a register, signed or not.
_HIGHEST_COUNT = 32767


class Heartbeat:
    """A BOOL toggles. An integer counts up, and starts again from 0."""

    def __init__(self, point: Point) -> None:
        assert point.heartbeat is not None
        self._interval = point.heartbeat
        self._toggles = point.type.kind is Kind.BOOL
        self._states = min(point.type.high, _HIGHEST_COUNT) + 1
        self._count = self._due = 0

    def value(self, now: int) -> Raw:
        if now >= self._due:
            self._count = (self._count + 1) % self._states
            # Beats keep to their grid, but those that were missed are not made up.
            self._due = (self._due if now < self._due + self._interval else now) + self._interval
        return bool(self._count) if self._toggles else self._count
