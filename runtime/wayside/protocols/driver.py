"""What `FieldIO` asks of a protocol's drivers, and the rules that all drivers share."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Generic, Protocol, TypeVar

from wayside.lang.types import Raw
from wayside.protocols.ledger import Health, Ledger
from wayside.site.map.devices import Device
from wayside.site.map.io_map import Point
from wayside.text.durations import MILLISECOND

D = TypeVar("D", bound=Device)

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


@dataclass(frozen=True, slots=True)
class Wiring(Generic[D]):
    """One device of the map, with its points."""

    name: str
    device: D
    inputs: list[Point]
    outputs: list[Point]


class DriverGroup(ABC, Generic[D]):
    """The drivers of all of a site's devices of one protocol, with what they share. Nothing here waits."""

    #: By device name.
    drivers: Mapping[str, Driver]

    @abstractmethod
    def __init__(self, devices: Sequence[Wiring[D]], ledger: Ledger, period: int, state: Path | None) -> None:
        """Contacts no device. Raises InputError for a password or certificate that cannot be read."""

    def warm_up(self) -> None:
        """Begin what is slow about starting, in the running loop. No device is contacted."""

    def start(self) -> None:
        for driver in self.drivers.values():
            driver.start()

    def aim_at(self, next_scan: int) -> None:
        """After each scan: the time of the next, for which the readings should be fresh."""

    def stop_polling(self) -> None:
        """Comes before each driver's `stop`, whether or not there was a `start`."""


class UnsentOutputs:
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
