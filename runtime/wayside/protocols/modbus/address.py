"""Where a point is in a Modbus device's tables, and how its value is laid out there."""

from __future__ import annotations

import contextlib
import struct
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from typing import ClassVar

from wayside.site.map.io_map import Point, PointAddress

BITS_IN_REGISTER = 16


class Encoding(StrEnum):
    INT16 = "int16"
    UINT16 = "uint16"
    INT32 = "int32"
    UINT32 = "uint32"
    INT64 = "int64"
    UINT64 = "uint64"
    FLOAT16 = "float16"
    FLOAT32 = "float32"
    FLOAT64 = "float64"

    @property
    def registers(self) -> int:
        return int(self[-2:]) // 16

    @property
    def code(self) -> str:
        """Its format character in the `struct` module."""
        return "hHiIqQefd"[list(Encoding).index(self)]

    def meanings(self, raw: float) -> set[float]:
        """The numbers that a data sheet's raw value can stand for: itself, or its pattern of bits."""
        found, layout, size = set(), ">" + self.code, 2 * self.registers
        with contextlib.suppress(struct.error, OverflowError):
            found.add(struct.unpack(layout, struct.pack(layout, int(raw) if raw % 1 == 0 else raw))[0])
        # Taken as bits, a small whole number would be a float that is as good as zero.
        if isinstance(raw, int) and (not self.startswith("float") or raw >> 8 * size - 8 > 0):
            with contextlib.suppress(OverflowError):
                found.add(struct.unpack(layout, raw.to_bytes(size, signed=raw < 0))[0])
        return found


class Order(StrEnum):
    """The order of a value's bytes on the wire, where A is the most significant."""

    ABCD = "ABCD"
    CDAB = "CDAB"
    BADC = "BADC"
    DCBA = "DCBA"

    @property
    def swaps_bytes(self) -> bool:
        """Whether the two bytes of each register change places."""
        return self in (Order.BADC, Order.DCBA)


class Table(StrEnum):
    COIL = "coil"
    DISCRETE_INPUT = "discrete_input"
    INPUT_REGISTER = "input_register"
    HOLDING_REGISTER = "holding_register"

    @cached_property
    def holds_bits(self) -> bool:
        return self in (Table.COIL, Table.DISCRETE_INPUT)

    @property
    def ref_digit(self) -> str:
        return "0134"[list(Table).index(self)]

    @property
    def writable(self) -> bool:
        return self in (Table.COIL, Table.HOLDING_REGISTER)


#: By the first digit of a data sheet's number.
REF_TABLES = {table.ref_digit: table for table in Table}


@dataclass(frozen=True, slots=True)
class ModbusAddress(PointAddress):
    """`address` counts from 0. `encoding` is None in the two tables of bits, and uint16 for a `bit`."""

    called: ClassVar[str] = "address or encoding"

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
        return f"{self.table.ref_digit}{self.address + 1:0{4 if self.address < 9999 else 5}}"

    def details(self) -> Iterator[str]:
        if self.encoding and self.bit is None:
            ordered = self.count > 1 or self.order.swaps_bytes
            yield f"{self.encoding} {self.order}" if ordered else self.encoding

    def as_json(self) -> dict[str, object]:
        keys = ("table", "address", "count", "ref", "bit", "encoding", "order")
        return {key: getattr(self, key) for key in keys}

    def cells(self) -> tuple[list[Hashable], int]:
        mask = 0xFFFF if self.bit is None else 1 << (self.bit ^ 8 * self.order.swaps_bytes)
        return [(self.table, self.address + n) for n in range(self.count)], mask

    def __str__(self) -> str:
        last = f"-{self.address + self.count - 1}" if self.count > 1 else ""
        return f"{self.table} {self.address}{last}" + ("" if self.bit is None else f" bit {self.bit}")


def place(point: Point) -> ModbusAddress:
    assert isinstance(point.address, ModbusAddress)
    return point.address


def shared_registers(points: Iterable[Point]) -> dict[int, list[Point]]:
    """By address, the outputs that are single bits of a register."""
    registers: dict[int, list[Point]] = {}
    for point in points:
        if place(point).bit is not None:
            registers.setdefault(place(point).address, []).append(point)
    return registers
