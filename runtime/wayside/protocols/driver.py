"""What `FieldIO` asks of the driver of one device, and the rules that all drivers share."""

from __future__ import annotations

from typing import Protocol

from wayside.lang.types import Raw
from wayside.protocols.ledger import Health
from wayside.site.map.io_map import Point
from wayside.text.durations import MILLISECOND

#: How often unchanged outputs are written again, for a device that lost them without dropping the link.
REFRESH = 500 * MILLISECOND


class Driver(Protocol):
    """Only `stop` may wait. Times are monotonic nanoseconds."""

    health: Health

    def start(self) -> None: ...

    def check(self, now: int) -> None:
        """Before each scan: expire readings that have grown too old."""

    def write(self, values: dict[str, Raw], now: int, urgent: bool) -> None:
        """At least after each scan: any outputs that changed. `urgent` ones replace all that are unsent."""

    async def stop(self, seconds: float) -> str:
        """Write the safe outputs and close, within `seconds`. Gives the reason if that failed, or ""."""


class Outbox:
    """Output values that are not yet sent. The latest one wins, except that a BOOL's pulse is kept.

    A BOOL that changes back before its first change has gone out waits behind it, so a device that is slower
    than the scan still sees a short pulse or a short drop. At most one value waits so, for each output.
    """

    def __init__(self) -> None:
        self._next: dict[str, Raw] = {}
        self._after: dict[str, Raw] = {}

    def __bool__(self) -> bool:
        return bool(self._next)

    def add(self, values: dict[str, Raw]) -> None:
        for name, value in values.items():
            if isinstance(value, bool) and name in self._next:
                self._after[name] = value
            else:
                self._next[name] = value

    def skip_pulses(self) -> None:
        """Keep only the latest values. After an outage, a pulse from before it would be a false command."""
        self._next.update(self._after)
        self._after = {}

    def take(self) -> dict[str, Raw]:
        values, self._next, self._after = self._next, self._after, {}
        return values


def safe_values(outputs: list[Point]) -> dict[str, Raw]:
    return {point.name: point.safe for point in outputs}
