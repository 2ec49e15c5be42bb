"""A point's value to and from Modbus registers, as the bytes that travel on the wire."""

from __future__ import annotations

import math
import struct

from wayside.lang.types import Raw
from wayside.protocols.conversion import NumberRange, from_field, to_field
from wayside.protocols.modbus.address import Order, place
from wayside.site.map.io_map import Point

WHOLE_REGISTER = 0xFFFF


class RegisterCodec:
    """For a point in either table of registers.

    `count` is how many registers it takes. `mask` is the bits of each that are its own.
    """

    def __init__(self, point: Point) -> None:
        where = place(point)
        assert where.encoding is not None
        self.count = where.count
        self._point, self._bit = point, where.bit
        self._no_value = {number for raw in point.no_value for number in where.encoding.meanings(raw)}
        # The pattern of -0.0 may mean no value, and that equals a true 0.0.
        self._zero_is_none = 0 in point.no_value
        self._limits = NumberRange.named(where.encoding)
        # Reversing all the bytes swaps both the words and the bytes within them.
        reverse = where.order in (Order.CDAB, Order.DCBA)
        self._format = struct.Struct("><"[reverse] + where.encoding.code)
        self._swap = where.order in (Order.CDAB, Order.BADC)
        self.mask = WHOLE_REGISTER if where.bit is None else int.from_bytes(self._pack(1 << where.bit))

    def decode(self, data: bytes | bytearray, offset: int = 0) -> tuple[Raw | None, bool]:
        """The value at that byte offset, and whether it fits the point's type."""
        return self.value(self.number(data, offset))

    def number(self, data: bytes | bytearray, offset: int) -> float:
        if self._swap:
            data, offset = _swap_bytes(data[offset : offset + 2 * self.count]), 0
        number: float = self._format.unpack_from(data, offset)[0]
        return number

    def value(self, number: float) -> tuple[Raw | None, bool]:
        """NaN, infinity and the point's `no_value` give None."""
        if number in self._no_value and (number or math.copysign(1, number) < 0 or self._zero_is_none):
            return None, True
        return from_field(self._point, number if self._bit is None else int(number) >> self._bit & 1)

    def encode(self, value: Raw) -> tuple[bytes, bool]:
        """The registers, with 0 in any bits that are not the point's own, and whether the value fits."""
        number, fits = to_field(self._point, value, self._limits)
        return self._pack(number if self._bit is None else int(number) << self._bit), fits

    def store(self, value: Raw, data: bytearray, offset: int = 0) -> bool:
        """Put the value at that byte offset, leaving other bits as they are. False if it was clamped."""
        encoded, fits = self.encode(value)
        if self._bit is not None:
            others = int.from_bytes(data[offset : offset + 2]) & ~self.mask
            encoded = (others | int.from_bytes(encoded)).to_bytes(2)
        data[offset : offset + len(encoded)] = encoded
        return fits

    def _pack(self, number: float) -> bytes:
        data = self._format.pack(number)
        return _swap_bytes(data) if self._swap else data


def _swap_bytes(data: bytes | bytearray) -> bytes:
    swapped = bytearray(data)
    swapped[0::2], swapped[1::2] = data[1::2], data[0::2]
    return bytes(swapped)
