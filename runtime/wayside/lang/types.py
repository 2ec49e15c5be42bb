"""The scalar types of ST. Arrays, structures and instances are laid out as runs of scalars.

A *raw* value is how the engine holds a scalar: `bool` for BOOL, `float` for the reals, `str` for strings,
and `int` for the rest. Durations and times of day are nanoseconds, dates are nanoseconds since 1970, and an
enumeration is its member's number.
"""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum

from wayside.text.durations import DAY

Raw = bool | int | float | str


class Kind(Enum):
    BOOL = "bool"
    INT = "int"
    BITS = "bits"
    REAL = "real"
    TIME = "time"
    DATE = "date"
    TOD = "tod"
    DT = "dt"
    STRING = "string"
    ENUM = "enum"


@dataclass(frozen=True, slots=True)
class Scalar:
    """`low` and `high` bound every type held as an `int`. For a subrange they are narrower than `bits`."""

    name: str
    kind: Kind
    bits: int = 0
    low: int = 0
    high: int = 0
    length: int = 0
    members: tuple[tuple[str, int], ...] = ()
    subrange: bool = False

    def __str__(self) -> str:
        return self.name

    @property
    def default(self) -> Raw:
        if self.kind is Kind.ENUM:
            return self.members[0][1]
        if self.subrange:
            return self.low
        return _DEFAULTS.get(self.kind, 0)


_DEFAULTS: dict[Kind, Raw] = {Kind.BOOL: False, Kind.REAL: 0.0, Kind.STRING: ""}


def _signed(name: str, bits: int, kind: Kind = Kind.INT) -> Scalar:
    return Scalar(name, kind, bits, -(1 << bits - 1), (1 << bits - 1) - 1)


def _unsigned(name: str, bits: int, kind: Kind = Kind.INT) -> Scalar:
    return Scalar(name, kind, bits, 0, (1 << bits) - 1)


BOOL = Scalar("BOOL", Kind.BOOL, 1, 0, 1)
SINT, INT, DINT, LINT = _signed("SINT", 8), _signed("INT", 16), _signed("DINT", 32), _signed("LINT", 64)
USINT, UINT = _unsigned("USINT", 8), _unsigned("UINT", 16)
UDINT, ULINT = _unsigned("UDINT", 32), _unsigned("ULINT", 64)
BYTE, WORD = _unsigned("BYTE", 8, Kind.BITS), _unsigned("WORD", 16, Kind.BITS)
DWORD, LWORD = _unsigned("DWORD", 32, Kind.BITS), _unsigned("LWORD", 64, Kind.BITS)
REAL, LREAL = Scalar("REAL", Kind.REAL, 32), Scalar("LREAL", Kind.REAL, 64)
TIME, LTIME = _signed("TIME", 64, Kind.TIME), _signed("LTIME", 64, Kind.TIME)
DATE, DT = _signed("DATE", 64, Kind.DATE), _signed("DT", 64, Kind.DT)
TOD = Scalar("TOD", Kind.TOD, 64, 0, DAY - 1)
STRING = Scalar("STRING", Kind.STRING, length=254)

#: Every elementary type, by each of its names in upper case.
ELEMENTARY: dict[str, Scalar] = {
    **{t.name: t for t in (BOOL, SINT, INT, DINT, LINT, USINT, UINT, UDINT, ULINT, BYTE, WORD, DWORD, LWORD)},
    **{t.name: t for t in (REAL, LREAL, TIME, LTIME, DATE, TOD, DT, STRING)},
    **dict.fromkeys(("TIME_OF_DAY", "LTOD", "LTIME_OF_DAY"), TOD),
    **dict.fromkeys(("DATE_AND_TIME", "LDT", "LDATE_AND_TIME"), DT),
    "LDATE": DATE,
    "WSTRING": STRING,
}
