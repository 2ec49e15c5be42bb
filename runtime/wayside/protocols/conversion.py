"""Between the number that a device holds and the value that logic sees, for any protocol.

Each conversion also says whether the value fits. One that does not is clamped, and never wraps.
"""

from __future__ import annotations

import math
import sys
from dataclasses import dataclass

from wayside.lang.types import Kind, Raw
from wayside.lang.values import float32
from wayside.site.map.io_map import Point
from wayside.text.durations import MILLISECOND

# Python 3.11 is slow to look up a member of an enumeration.
_BOOL, _REAL = Kind.BOOL, Kind.REAL
_IN_MILLISECONDS = (Kind.TIME, Kind.TOD)
_LARGEST_FLOAT = {16: 65504.0, 32: (2 - 2**-23) * 2**127, 64: sys.float_info.max}


@dataclass(frozen=True, slots=True)
class NumberRange:
    """The numbers that some encoding or type can hold."""

    low: float
    high: float
    whole: bool

    @classmethod
    def named(cls, encoding: str) -> NumberRange:
        """The limits of `int16`, `uint64`, `float32` and so on."""
        bits = int(encoding.lstrip("uintfloa"))
        if encoding.startswith("float"):
            return cls(-_LARGEST_FLOAT[bits], _LARGEST_FLOAT[bits], whole=False)
        low = 0 if encoding.startswith("u") else -(1 << bits - 1)
        return cls(low, low + (1 << bits) - 1, whole=True)


def from_field(point: Point, number: float) -> tuple[Raw | None, bool]:
    """The value for logic, and whether it fits the point's type. NaN and infinity give None."""
    if not math.isfinite(number):
        return None, True
    type = point.type
    if type.kind is _BOOL:
        return bool(number) != point.invert, True
    if point.scale != 1 or point.offset:
        number = number * point.scale + point.offset
    if type.kind is _REAL:
        largest = _LARGEST_FLOAT[type.bits]
        if not (fits := abs(number) <= largest):
            number = math.copysign(largest, number)
        return float32(number) if type.bits == 32 else float(number), fits
    if type.kind is Kind.ENUM:
        return next((value for _, value in type.members if value == number), None), True
    if type.kind in _IN_MILLISECONDS:
        number *= MILLISECOND
    return _clamp(number, type.low, type.high, True)


def to_field(point: Point, value: Raw, limits: NumberRange) -> tuple[float, bool]:
    """The number for the device, and whether it fits `limits`. NaN does not, and gives the safe value."""
    assert not isinstance(value, str)
    if point.type.kind is _BOOL:
        return int(bool(value) != point.invert), True
    if math.isnan(value):
        return to_field(point, point.safe, limits)[0], False
    number = value / MILLISECOND if point.type.kind in _IN_MILLISECONDS else value
    if point.scale != 1 or point.offset:
        number = (number - point.offset) / point.scale
    return _clamp(number, limits.low, limits.high, limits.whole)


def _clamp(number: float, low: float, high: float, whole: bool) -> tuple[float, bool]:
    if whole and math.isfinite(number):
        number = round(number)
    if number < low:
        return low, False
    if number > high:
        return high, False
    return number, True


def reading_range(point: Point) -> list[Raw]:
    """The least and the greatest value that an input's encoding, scale and type allow. A string has none."""
    type = point.type
    if type.kind is Kind.STRING:
        return []
    if type.kind is Kind.ENUM:
        ends: list[Raw | None] = [value for _, value in type.members]
    elif encoding := point.address.as_json().get("encoding"):
        wire = NumberRange.named(str(encoding))
        ends = [from_field(point, end)[0] for end in _readings(point, wire)]
    elif type.kind is Kind.REAL:
        limits = NumberRange.named(f"float{type.bits}")
        ends = [limits.low, limits.high]
    else:
        ends = [type.low, type.high]
    ordered = sorted(end for end in ends if isinstance(end, int | float))
    return [ordered[0], ordered[-1]]


def _readings(point: Point, wire: NumberRange) -> tuple[float, float]:
    """A number that means "no reading" never reaches the logic, so the scale ends short of it."""
    low, high = wire.low, wire.high
    if wire.whole:
        count = high - low + 1
        patterns = {raw % count for raw in point.no_value}  # 0x8000 is also -32768.
        while low < high and low % count in patterns:
            low += 1
        while low < high and high % count in patterns:
            high -= 1
    return low, high
