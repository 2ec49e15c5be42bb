"""What registers could mean: their number in each encoding and byte order, and which is the likeliest."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache

from wayside.lang.types import ELEMENTARY, Scalar
from wayside.lang.values import format_value
from wayside.protocols.modbus.address import Encoding, ModbusAddress, Order, Table
from wayside.protocols.modbus.codec import RegisterCodec
from wayside.protocols.probing import oddness, power_to_reach, scale_of
from wayside.site.map.io_map import Point

_TYPES = dict(
    zip(Encoding, ["INT", "UINT", "DINT", "UDINT", "LINT", "ULINT", "REAL", "REAL", "LREAL"], strict=True)
)
#: Outside these, a float is hardly a measurement.
_SMALLEST, _LARGEST = 1e-4, 1e9
#: How much each counts against a guess, where 1 is a miss by the whole tolerance.
_RARE_ORDER = {Order.ABCD: 0, Order.CDAB: 0.05, Order.DCBA: 0.3, Order.BADC: 0.35}
_RARE_ENCODING = {Encoding.FLOAT16: 1.2, Encoding.FLOAT64: 0.1, Encoding.INT64: 0.3, Encoding.UINT64: 0.3}


@dataclass(frozen=True, slots=True)
class Meaning:
    """The registers `data`, taken in the way that `at` says and multiplied by a `power` of ten."""

    at: ModbusAddress
    encoding: Encoding
    data: bytes
    number: float
    power: int = 0

    @property
    def is_float(self) -> bool:
        return self.encoding.startswith("float")

    @property
    def is_plausible(self) -> bool:
        return not self.is_float or not any(self.data) or _SMALLEST <= abs(self.number) <= _LARGEST

    @property
    def type(self) -> Scalar:
        """The type that loses none of it."""
        if self.power:
            return ELEMENTARY["REAL" if self.at.count == 1 or self.encoding is Encoding.FLOAT32 else "LREAL"]
        return ELEMENTARY[_TYPES[self.encoding]]

    @property
    def value(self) -> str:
        """As the logic would have it, from the codec that the driver uses."""
        point = Point("", "", self.type, self.type.default, self.at, scale_of(self.power))
        raw = RegisterCodec(point).decode(self.data)[0]
        if raw is None:
            return str(self.number)
        return format_value(self.type, float(f"{raw:.15g}") if self.power and self.type.bits > 32 else raw)

    def scaled(self, power: int) -> Meaning:
        return replace(self, power=power)

    def keys(self) -> dict[str, object]:
        keys: dict[str, object] = {self.at.table: self.at.address, "type": self.type.name}
        keys["encoding"] = self.encoding
        if self.at.count > 1 or self.at.order.swaps_bytes:
            keys["order"] = self.at.order
        return keys | ({"scale": scale_of(self.power)} if self.power else {})


def orders_of(encoding: Encoding) -> tuple[Order, ...]:
    """In one register there are no words to swap."""
    return tuple(Order) if encoding.registers > 1 else (Order.ABCD, Order.BADC)


def meaning(table: Table, address: int, encoding: Encoding, order: Order, data: bytes) -> Meaning:
    at = ModbusAddress(table, address, encoding, order)
    return Meaning(at, encoding, data, _codec(encoding, order).number(data, 0))


def likeliest(meanings: Sequence[Meaning]) -> Meaning | None:
    """Of meanings that all start at one address. It is a guess: only the data sheet or --expect can tell."""

    def doubt(it: Meaning) -> float:
        rarity = _RARE_ORDER[it.at.order] + _RARE_ENCODING.get(it.encoding, 0)
        if not it.is_float:
            is_small = 0 < abs(it.number) < 2 ** (8 * it.at.count)
            # A first register of zero, with a number after it, looks like the top of a wider integer.
            is_wide = it.at.count > 1 and is_small and not any(it.data[:2])
            return rarity + (1.7 if is_wide else 2 if it.at.count == 1 else 4) + _sign_doubt(it)
        if not (it.is_plausible and it.number) or it.at.count == 1:
            return 5 + rarity
        # A float that a person or a sensor's few digits made is rarely there by chance.
        is_round = len(it.value.replace(".", "").strip("-0")) <= (5 if it.at.count == 2 else 9)
        return rarity + (0 if is_round else 0.5) + (0 if 0.01 <= abs(it.number) <= 1e6 else 0.5)

    return min((it for it in meanings if math.isfinite(it.number)), key=doubt, default=None)


def matches(meanings: Iterable[Meaning], expect: float, start: int) -> list[tuple[float, Meaning]]:
    """Those that give about `expect` at some scale, each with the doubt about it. `start` was asked for."""
    found: dict[object, dict[object, tuple[float, Meaning]]] = {}
    for it in sorted(meanings, key=lambda it: it.at.count):
        fit = power_to_reach(it.number, expect, (-3, 0, 3) if it.is_float else range(-6, 4))
        if not (fit and it.is_plausible):
            continue
        power, miss = fit
        doubt = miss / 2 + oddness(power) + _RARE_ORDER[it.at.order] + _RARE_ENCODING.get(it.encoding, 0)
        doubt += 0.3 * bool(power and it.is_float) + 0.01 * it.at.count
        doubt += 0.4 * bool((it.at.address - start) % min(it.at.count, 2)) + 0.15 * (it.at.address != start)
        # Signed and unsigned give the same, and so does a 64-bit value that only adds zeros.
        used = tuple(it.at.address + n for n in range(it.at.count) if any(it.data[2 * n : 2 * n + 2]))
        doubt += 0.08 * (len(used) < it.at.count and not it.is_float)
        alike = found.setdefault((it.number, used), {})
        if it.at.count < 4 or not alike:
            alike.setdefault((it.at.address, it.at.count), (doubt, it.scaled(power)))
    return [match for alike in found.values() for match in alike.values()]


def _sign_doubt(it: Meaning) -> float:
    """Signed is the safer reading of a small number, and of one just below zero."""
    if it.is_float:
        return 0
    if it.encoding.startswith("u"):
        return 0.01
    return 0.02 if it.number < -(2 ** (16 * it.at.count - 4)) else 0


@cache
def _codec(encoding: Encoding, order: Order) -> RegisterCodec:
    type = ELEMENTARY[_TYPES[encoding]]
    return RegisterCodec(Point("", "", type, 0, ModbusAddress(Table.HOLDING_REGISTER, 0, encoding, order)))
