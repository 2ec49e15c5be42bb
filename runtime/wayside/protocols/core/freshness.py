"""When an input is stale, and when a device is ok.

A reading is as old as the request for it: that is the last moment before which the device cannot have given
it.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from wayside.protocols.ledger import Health, Ledger
from wayside.site.map.io_map import Point
from wayside.text.durations import NEVER


@dataclass(eq=False, slots=True)
class Lease:
    """Inputs that are read together. They are good `until` then, and that is None while they are stale."""

    points: Sequence[Point]
    life: int
    until: int | None = None


class Freshness:
    """`alive` has no inputs. Renew it whenever the device answers and has confirmed its outputs."""

    def __init__(self, stale_after: int, alive_for: int, ledger: Ledger, health: Health) -> None:
        self._stale_after, self._ledger, self._health = stale_after, ledger, health
        self.alive = Lease((), alive_for)
        self._leases = {self.alive: None}
        self._stale = 1
        self._soonest = NEVER

    def lease(self, points: Sequence[Point]) -> Lease:
        """For inputs that all have one `poll`."""
        lease = Lease(points, self._stale_after + (points[0].poll or 0))
        self._leases[lease] = None
        self._stale += 1
        return lease

    def divide(self, old: Sequence[Lease], groups: Sequence[Sequence[Point]]) -> list[Lease]:
        """New leases for the same inputs in other groups. None stays good for longer than it would have."""
        ends = {point.name: lease.until for lease in old for point in lease.points}
        for lease in old:
            del self._leases[lease]
            self._stale -= lease.until is None
        leases = [self.lease(points) for points in groups]
        for lease in leases:
            if end := min(ends[point.name] or 0 for point in lease.points):
                self.renew(lease, end - lease.life)
            else:
                self._ledger.expire(point for point in lease.points if ends[point.name])
        return leases

    def renew(self, lease: Lease, asked_at: int) -> bool:
        """True if it was stale. The caller enters the readings in the ledger."""
        was_stale, lease.until = lease.until is None, asked_at + lease.life
        if was_stale:
            self._stale -= 1
            self._soonest = min(self._soonest, lease.until)
        return was_stale

    @property
    def good_until(self) -> int:
        """Up to then, `check` will do nothing unless `end_all` is called."""
        return 0 if self._stale or not self._health.ok else self._soonest

    @property
    def ends_at(self) -> int:
        """When the first of what is good now would go stale, if nothing more were heard."""
        return min((lease.until for lease in self._leases if lease.until), default=NEVER)

    def check(self, now: int) -> None:
        """Call before each scan."""
        if now > self._soonest:
            self._expire(now)
        if self._stale or not self._health.ok:
            self._health.judge(not self._stale, now)

    def end_all(self) -> None:
        """The device is known to be gone."""
        self._expire(NEVER)

    def _expire(self, now: int) -> None:
        self._soonest = NEVER
        for lease in self._leases:
            if lease.until is None:
                continue
            if lease.until < now:
                lease.until = None
                self._stale += 1
                self._ledger.expire(lease.points)
            else:
                self._soonest = min(self._soonest, lease.until)
