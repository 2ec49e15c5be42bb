"""When each device is polled.

A reading ages until a scan uses it. So a poll is not started after a scan, but as late before the next one as
the device's replies allow. An input then reaches an output in little more than one period, and not in two.
"""

from __future__ import annotations

import time
from collections.abc import Callable
from operator import attrgetter

from wayside.host.clock import DeadlineTimer
from wayside.protocols.modbus.settings import ModbusDevice
from wayside.text.durations import MICROSECOND, MILLISECOND

_SHORTEST_LEAD = MILLISECOND
# With these two, `_usual` settles on the time within which nine polls in ten are done. Rarer stalls are let
# go: a lead that covered them would make every reading older.
_AFTER_SLOWER = 1.09
_AFTER_QUICKER = 0.99
_MARGIN = 600 * MICROSECOND
_LEAST_USUAL = _SHORTEST_LEAD - _MARGIN
# Polls that are due this close together share one wake-up.
_TOGETHER = 500 * MICROSECOND
_due = attrgetter("due")


class Pace:
    """One device's schedule. `lead` is how long before a scan its poll starts, and the next is `due` then."""

    def __init__(self, device: ModbusDevice, period: int, poll: Callable[[int], None]) -> None:
        self._poll = poll
        self._period = period
        self.lead = min(_SHORTEST_LEAD, period // 2)
        self._usual: float = _LEAST_USUAL
        # Under a slow scan there are polls between the scans too, or readings would go stale unused.
        self._step = device.poll or device.stale_after // 3
        self._every_scan = device.poll is None
        self._polled_at = 0
        self._scan: int | None = None
        # When the poll under way began, or should have if it began late.
        self._began: int | None = None
        # With no scan to aim at, it waits this long after a poll.
        self.due = self._longest = self._step + period * (self._step >= period)

    def aim_at(self, scan: int) -> None:
        if self._every_scan or scan - self._polled_at + self._period // 2 >= self._step + self.lead:
            self._scan = scan
            self._plan(scan)

    def fire(self, now: int) -> None:
        self._polled_at = now
        if self._scan is not None and now + _TOGETHER >= self._scan - self.lead:
            if self._began is None:
                self._began = now if now < self._scan - self.lead else self._scan - self.lead
            self._scan = None
        if self._scan is None:
            self.due = now + self._longest
        else:
            self._plan(self._scan)
        self._poll(now)

    def finished(self, now: int) -> None:
        """Learn from when the last reply of a poll came."""
        if self._began is not None:
            took = now - self._began
            usual = self._usual * (_AFTER_SLOWER if took > self._usual else _AFTER_QUICKER)
            if usual < _LEAST_USUAL:
                usual = _LEAST_USUAL
            period, lead = self._period, round(usual) + _MARGIN
            self._usual = usual if usual < period else period
            self.lead = lead if lead < period else period
            self._began = None
            if self._scan is not None:
                self._plan(self._scan)

    def _plan(self, scan: int) -> None:
        self.due = scan - self.lead
        if self._step < self._period:
            self.due = min(self.due, self._polled_at + self._step)


class Pacer:
    """Starts every device's polls from one precise timer. Make it inside the running loop."""

    def __init__(self, paces: list[Pace]) -> None:
        self._paces = paces
        self._timer = DeadlineTimer(self._fire)

    def aim_at(self, scan: int) -> None:
        """`scan` is when the next scan will run."""
        for pace in self._paces:
            pace.aim_at(scan)
        self._timer.set(min(map(_due, self._paces)))

    def close(self) -> None:
        self._timer.close()

    def _fire(self) -> None:
        now = time.monotonic_ns()
        for pace in self._paces:
            if pace.due <= now + _TOGETHER:
                pace.fire(now)
        self._timer.set(min(map(_due, self._paces)))
