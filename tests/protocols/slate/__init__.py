"""Slate: a small protocol, and an example of all that one needs.

A device holds named numbers. The client sends one line of JSON with those to set, and gets back one with all.
"""

from dataclasses import dataclass
from typing import Literal

from wayside.lang.types import Kind, Scalar
from wayside.protocols.conversion import NumberRange
from wayside.site.addresses import Address, Host, SerialPort
from wayside.site.map.devices import Device, Interval
from wayside.site.map.io_map import Point, PointAddress
from wayside.site.map.mistakes import EntryMistakes
from wayside.site.map.protocol import FieldProtocol
from wayside.site.yaml.fields import Integer, String
from wayside.site.yaml.reader import Model
from wayside.text.durations import SECOND

LIMITS = NumberRange.named("float64")


class SlateDevice(Device):
    """A slate."""

    protocol: Literal["slate"] = "slate"
    host: Host
    port: Integer
    stale_after: Interval = 5 * SECOND
    description: String = ""

    @property
    def address(self) -> Address:
        return Address(self.host, self.port)

    def stand_in(self, at: Address | SerialPort) -> Device:
        return self.model_copy(update=at.as_json())


class SlateKeys(Model):
    cell: String | None = None


@dataclass(frozen=True)
class Cell(PointAddress):
    name: str

    def __str__(self) -> str:
        return f"cell {self.name}"


def cell_of(point: Point) -> str:
    assert isinstance(point.address, Cell)
    return point.address.name


class Slate(FieldProtocol):
    title, a_title = "Slate", "a Slate"
    devices = (SlateDevice,)
    point_keys, address_keys, address_hint = SlateKeys, ("cell",), "Name a `cell`."
    drivers = f"{__name__}.driver:SlateDrivers"
    simulator = f"{__name__}.simulator:SimulatedSlate"

    def address(self, type: Scalar, mistakes: EntryMistakes) -> Cell | None:
        assert isinstance(mistakes.entry, SlateKeys)
        if type.kind is Kind.STRING:
            mistakes.add("type", "a cell holds a number, and not text", "Choose another `type`.")
        if mistakes.entry.cell is None:
            mistakes.add(None, f"`{mistakes.name}` has no `cell`", self.address_hint)
            return None
        return Cell(mistakes.entry.cell)


PROTOCOL = Slate()
