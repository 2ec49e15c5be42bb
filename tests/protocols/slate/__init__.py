"""Slate: a small protocol, and an example of all that one needs.

A device holds named numbers. The client sends one line of JSON with those to set, and gets back one with all.
"""

from dataclasses import dataclass
from typing import Literal

from wayside.site.addresses import Address, Host
from wayside.site.map.devices import Device, Interval
from wayside.site.map.io_map import PointAddress
from wayside.site.map.protocol import FieldProtocol
from wayside.site.yaml.fields import Integer, String
from wayside.site.yaml.reader import Model
from wayside.text.durations import SECOND


class SlateDevice(Device):
    """A slate."""

    protocol: Literal["slate"] = "slate"
    host: Host
    port: Integer
    stale_after: Interval = 5 * SECOND
    description: String = ""

    @property
    def address(self):
        return Address(self.host, self.port)

    def stand_in(self, at):
        return self.model_copy(update={"host": at.host, "port": at.port})


class SlateKeys(Model):
    cell: String | None = None


@dataclass(frozen=True)
class Cell(PointAddress):
    name: str

    def __str__(self):
        return f"cell {self.name}"


class Slate(FieldProtocol):
    title, a_title = "Slate", "a Slate"
    devices = (SlateDevice,)
    point_keys, address_keys, address_hint = SlateKeys, ("cell",), "Name a `cell`."
    drivers = "wayside.protocols.slate.driver:SlateDrivers"
    simulator = "wayside.protocols.slate.simulator:SimulatedSlate"

    def address(self, type, mistakes):
        if mistakes.entry.cell is None:
            mistakes.add(None, f"`{mistakes.name}` has no `cell`", self.address_hint)
            return None
        return Cell(mistakes.entry.cell)


PROTOCOL = Slate()
