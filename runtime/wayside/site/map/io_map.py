"""The I/O map as the rest of wayside sees it: every default filled in and every address a wire address."""

from __future__ import annotations

from dataclasses import dataclass, field
from enum import StrEnum

from wayside.lang.types import BOOL, Raw, Scalar
from wayside.site.map.devices import ModbusDevice, OpcUaDevice
from wayside.site.map.entries import Encoding, Order, ServeEntry
from wayside.text.diagnostics import Diagnostic, Source, Span

__all__ = [
    "Command",
    "Encoding",
    "IoMap",
    "ModbusAddress",
    "ModbusDevice",
    "NodeAddress",
    "OpcUaDevice",
    "Order",
    "Point",
    "Table",
]

_NOWHERE = Source("", "").span()


class Table(StrEnum):
    COIL = "coil"
    DISCRETE_INPUT = "discrete_input"
    INPUT_REGISTER = "input_register"
    HOLDING_REGISTER = "holding_register"

    @property
    def holds_bits(self) -> bool:
        return self in (Table.COIL, Table.DISCRETE_INPUT)

    @property
    def ref_digit(self) -> str:
        return "0134"[list(Table).index(self)]

    @property
    def writable(self) -> bool:
        return self in (Table.COIL, Table.HOLDING_REGISTER)


@dataclass(frozen=True, slots=True)
class ModbusAddress:
    """`address` counts from 0. `encoding` is None in the two tables of bits, and uint16 for a `bit`."""

    table: Table
    address: int
    encoding: Encoding | None = None
    order: Order = Order.ABCD
    bit: int | None = None

    @property
    def count(self) -> int:
        """How many addresses the value takes."""
        return self.encoding.registers if self.encoding else 1

    @property
    def ref(self) -> str:
        """The number that a data sheet would give it."""
        return f"{self.table.ref_digit}{self.address + 1:0{4 if self.address < 9999 else 5}}"

    def __str__(self) -> str:
        last = f"-{self.address + self.count - 1}" if self.count > 1 else ""
        return f"{self.table} {self.address}{last}" + ("" if self.bit is None else f" bit {self.bit}")


@dataclass(frozen=True, slots=True)
class NodeAddress:
    """An OPC UA node. `namespace` is an index or a URI, and `identifier` is like `s=Stop` or `i=85`."""

    namespace: int | str
    identifier: str

    def __str__(self) -> str:
        return f"{'ns' if isinstance(self.namespace, int) else 'nsu'}={self.namespace};{self.identifier}"


@dataclass(frozen=True, slots=True)
class Point:
    """An input, an output or a served tag (which has no `device`). It has `modbus` or `node`, never both.

    The value is `wire * scale + offset`, or the opposite of the wire with `invert`. A TIME is a number of
    milliseconds in that sum, and a BOOL in a whole register is TRUE unless the register is 0. `safe` is the
    value as logic sees it. The runtime, not the logic, changes a `heartbeat` output, that many nanoseconds
    apart.
    """

    name: str
    device: str
    type: Scalar = BOOL
    safe: Raw = False
    modbus: ModbusAddress | None = None
    node: NodeAddress | None = None
    scale: float = 1.0
    offset: float = 0.0
    invert: bool = False
    hold: bool = False
    heartbeat: int | None = None
    at: str | None = None
    description: str = ""
    unit: str = ""
    span: Span = field(default=_NOWHERE, compare=False, repr=False)
    alarm: bool = False


@dataclass(frozen=True, slots=True)
class Command:
    """A tag that operators set. `min`, `max` and `initial` are raw values."""

    name: str
    type: Scalar = BOOL
    initial: Raw = False
    momentary: bool = False
    min: int | float | None = None
    max: int | float | None = None
    retain: bool = False
    at: str | None = None
    description: str = ""
    unit: str = ""
    span: Span = field(default=_NOWHERE, compare=False, repr=False)


@dataclass(frozen=True)
class IoMap:
    """Everything is in file order, under its name in lower case.

    `serve` may name any variable of the logic, so it becomes points only once the types of those are known:
    see `reader.served_points`.
    """

    devices: dict[str, ModbusDevice | OpcUaDevice] = field(default_factory=dict)
    inputs: dict[str, Point] = field(default_factory=dict)
    outputs: dict[str, Point] = field(default_factory=dict)
    commands: dict[str, Command] = field(default_factory=dict)
    serve: dict[str, ServeEntry] = field(default_factory=dict)
    spans: dict[tuple[str, str], Span] = field(default_factory=dict, compare=False, repr=False)
    warnings: tuple[Diagnostic, ...] = field(default=(), compare=False, repr=False)
