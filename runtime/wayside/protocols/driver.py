"""What `FieldIO` asks of a protocol's drivers."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Generic, Protocol, TypeVar

from wayside.lang.types import Raw
from wayside.model.requests import Refused, Why
from wayside.protocols.ledger import Health, Ledger
from wayside.site.map.devices import Device
from wayside.site.map.io_map import Point

D = TypeVar("D", bound=Device)


class Driver(Protocol):
    """Only `stop` may wait. Times are monotonic nanoseconds."""

    health: Health

    def start(self) -> None: ...

    def check(self, now: int) -> None:
        """Before each scan: expire readings that have grown too old."""

    def write(self, values: dict[str, Raw], now: int, urgent: bool) -> None:
        """At least after each scan: the outputs that changed. `urgent` holds for as long as a fault does."""

    def rewrite(self, names: list[str]) -> None:
        """Something else may have written these outputs, so write them again."""

    def unconfirmed(self) -> set[str]:
        """The outputs whose latest values the device has not confirmed, or may have lost since."""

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

    def check(self, now: int) -> None:
        for driver in self.drivers.values():
            driver.check(now)

    def aim_at(self, next_scan: int) -> None:
        """After each scan: the time of the next, for which the readings should be fresh."""

    async def probe(self, name: str, query: str) -> str:
        """One extra read of that device, for `wayside probe`. It may be cancelled.

        The `query` is any client's text. Raise Refused for all that is not a bounded read.
        """
        raise Refused(Why.TYPE, f"the driver of `{name}` cannot be probed")

    def stop_polling(self) -> None:
        """Comes before each driver's `stop`, whether or not there was a `start`."""
