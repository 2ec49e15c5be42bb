"""All that a field protocol tells the rest of wayside. Its folder has one `FieldProtocol`, as `PROTOCOL`."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from pkgutil import resolve_name
from typing import ClassVar

from wayside.lang.types import Scalar
from wayside.registry import PROTOCOLS
from wayside.site.map.devices import Device
from wayside.site.map.entries import ValueKeys
from wayside.site.map.io_map import IoMap, Point, PointAddress
from wayside.site.map.mistakes import EntryMistakes
from wayside.site.server_settings import ServerSettings
from wayside.site.yaml.reader import Model
from wayside.text.diagnostics import Diagnostic


@dataclass(frozen=True, slots=True)
class BusCycle:
    """The least `time` that one round of a slow bus takes. `objections` are to a `stale_after` on it.

    Only `wayside check` fails for one that is an error. Such a site still loads, so that its devices can be
    probed and made safe, and what cannot be read in time goes stale.
    """

    address: str
    setting: str
    devices: tuple[str, ...]
    requests: int
    time: int
    objections: tuple[Diagnostic, ...]


class FieldProtocol(ABC):
    """Every command that reads a site loads this, so what needs a socket or a large library is only named."""

    #: Its name for people, and that with its article: `OPC UA` and `an OPC UA`.
    title: str
    a_title: str
    #: Its kinds of entry under the map's `devices`.
    devices: tuple[type[Device], ...]
    #: The keys that it adds to an input or output. Each has a default, and no other protocol has its name.
    point_keys: type[Model]
    #: Those of them that give the address, and the hint for an entry that has none.
    address_keys: tuple[str, ...]
    address_hint: str
    #: Names its subclass of `protocols.driver.DriverGroup`.
    drivers: str
    #: Names its class that fits `protocols.simulated.SimulatedServer`.
    simulator: str
    #: Names its class that fits `protocols.decoding.WireDecoder`. Without one, a trace shows only bytes.
    decoder: str = ""
    #: Names its subclass of `protocols.probing.Prober`, if `wayside probe` can read its devices.
    prober: str = ""
    #: Its server's entry in site.yaml, if it has one.
    server: type[ServerSettings] | None = None
    #: An entry under the map's `serve`, for the one protocol whose server shows that section.
    served_keys: type[ValueKeys] | None = None
    #: The loggers of its libraries, which repeat for every try what a driver or server reports once.
    loggers: tuple[str, ...] = ()

    #: In a CSV file: the address keys that go under `table`, with their values under `address`; the keys
    #: that an imported entry begins with; and those that hold a whole number, or text whatever it looks like.
    csv_tables: tuple[str, ...] = ()
    csv_first: tuple[str, ...] = ()
    csv_whole: tuple[str, ...] = ()
    csv_text: tuple[str, ...] = ()
    #: The headings of keys whose own names are common in I/O lists, with other meanings.
    csv_headings: ClassVar[dict[str, str]] = {}
    #: Names its `site.map.lists.listing.ListReader`, which reads its addresses in engineers' own lists.
    list_reader: str = ""

    @abstractmethod
    def address(self, type: Scalar, mistakes: EntryMistakes) -> PointAddress | None:
        """The address of `mistakes.entry`, which has the `point_keys`. For None, add the reason."""

    def check_output(self, point: Point, mistakes: EntryMistakes) -> None:  # noqa: B027
        """Add what would keep this output, or its safe value, from being written."""

    def check_point(self, point: Point, device: Device, mistakes: EntryMistakes) -> None:  # noqa: B027
        """Add what would keep this input or output from working with its device's settings."""

    def device_errors(self, io_map: IoMap) -> Iterator[Diagnostic]:
        """Settings of its devices in that map that cannot all hold."""
        return iter(())

    def bus_cycles(self, io_map: IoMap) -> Iterator[BusCycle]:
        return iter(())

    def device_warnings(self, io_map: IoMap) -> Iterator[Diagnostic]:
        """What is allowed for its devices in that map, but would weaken a promise about the wire."""
        return iter(())

    def warnings(self, point: Point, entry: ValueKeys, is_input: bool) -> Iterator[Diagnostic]:
        """What is allowed, but is more often a slip than meant."""
        return iter(())

    def csv_cells(self, key: str, value: str) -> dict[str, str]:
        """The cells, by column, for one of its `point_keys`."""
        return {"table": key, "address": value} if key in self.csv_tables else {key: value}


@cache
def protocols() -> tuple[FieldProtocol, ...]:
    found = tuple(resolve_name(f"{package}:PROTOCOL") for package in PROTOCOLS)
    keys = [key for protocol in found for key in protocol.point_keys.model_fields]
    if shared := [key for key in keys if keys.count(key) > 1]:
        raise TypeError(f"more than one protocol has the point key `{shared[0]}`")
    return found


def device_kinds() -> dict[str, type[Device]]:
    """By the name that a map gives under `protocol`."""
    return {kind.model_fields["protocol"].default: kind for each in protocols() for kind in each.devices}


def protocol_of(device: Device) -> FieldProtocol:
    return next(protocol for protocol in protocols() if type(device) in protocol.devices)


def bus_cycles(io_map: IoMap) -> list[BusCycle]:
    return [cycle for protocol in protocols() for cycle in protocol.bus_cycles(io_map)]


def serving_protocol() -> FieldProtocol:
    return next(protocol for protocol in protocols() if protocol.served_keys)


def protocol_loggers() -> list[str]:
    return [name for protocol in protocols() for name in protocol.loggers]
