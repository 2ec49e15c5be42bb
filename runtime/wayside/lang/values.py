"""Raw values to and from Python values and text. Every way in checks the type and the range."""

from __future__ import annotations

import math
import re
import struct
from datetime import date, datetime, time, timedelta

from wayside.lang.types import Kind, Raw, Scalar
from wayside.text.diagnostics import nearest
from wayside.text.durations import DAY, MICROSECOND, SECOND, format_duration, parse_duration

Value = bool | int | float | str | timedelta | datetime | date | time

_EPOCH = datetime(1970, 1, 1)
_TICK = timedelta(microseconds=1)
_FLOAT32 = struct.Struct("<f")
_TRUTH = {
    **dict.fromkeys(("true", "1", "on", "yes"), True),
    **dict.fromkeys(("false", "0", "off", "no"), False),
}
_INTEGER = re.compile(r"([+-]?)(2#|8#|10#|16#|0x|0b|0o)?([0-9a-f][0-9a-f_]{0,80})")
_BASES = {"2#": 2, "0b": 2, "8#": 8, "0o": 8, "16#": 16, "0x": 16}
_DATE = r"(\d{4})-(\d\d?)-(\d\d?)"
_TOD = r"(\d\d?):(\d\d?)(?::(\d\d?)(?:\.(\d{1,9}))?)?"
_CALENDAR = {
    Kind.DATE: (re.compile(_DATE + "()()()()"), "2026-12-31"),
    Kind.TOD: (re.compile("()()()" + _TOD), "23:59:30"),
    Kind.DT: (re.compile(f"{_DATE}[-Tt ]{_TOD}"), "2026-12-31-23:59:30"),
}


def float32(value: float) -> float:
    """The nearest 32-bit float. A value too large for one becomes infinite."""
    try:
        rounded: float = _FLOAT32.unpack(_FLOAT32.pack(value))[0]
    except OverflowError:
        return math.copysign(math.inf, value)
    return rounded


def to_python(type: Scalar, raw: Raw) -> Value:
    """The value as `Controller` gives it. An enumeration gives its member's name."""
    if isinstance(raw, bool | float | str):
        return raw
    match type.kind:
        case Kind.TIME:
            return max(raw // MICROSECOND, -(-type.low // MICROSECOND)) * _TICK
        case Kind.DT:
            return _moment(raw)
        case Kind.DATE:
            return _moment(raw).date()
        case Kind.TOD:
            return _moment(raw).time()
        case Kind.ENUM:
            return next((name for name, number in type.members if number == raw), raw)
    return raw


def from_python(type: Scalar, value: object) -> Raw:
    """The raw form of `value`. Raises TypeError for the wrong type and ValueError for the wrong range."""
    match type.kind, value:
        case Kind.BOOL, int() if value in (0, 1):
            return bool(value)
        case _, bool():
            pass
        case ((Kind.INT | Kind.BITS), int(number)):
            return _in_range(type, int(number), value)
        case Kind.REAL, (int(real) | float(real)):
            return _real(type, real)
        case Kind.TIME, timedelta() as length:
            return _in_range(type, length // _TICK * MICROSECOND, value)
        case Kind.DT, datetime() as moment:
            return _in_range(type, _since_epoch(moment), value)
        case Kind.DATE, date() as day:
            return _in_range(type, _since_epoch(datetime.combine(day, time())), value)
        case Kind.TOD, time() as clock:
            return _since_epoch(datetime.combine(_EPOCH, clock.replace(tzinfo=None)))
        case Kind.STRING, str(text):
            if len(text) > type.length:
                raise ValueError(f"{type} holds at most {type.length} characters, not {len(text)}")
            return str(text)
        case Kind.ENUM, (str() | int()):
            return _member(type, str(value))
    raise TypeError(f"{value!r} is not a value of type {type}")


def parse_value(type: Scalar, text: str) -> Raw:
    """The raw value for what a person typed: `true`, `16#FF`, `2.5`, `100 ms`, `Red`. Raises ValueError."""
    word = text.strip()
    match type.kind:
        case Kind.STRING:
            return from_python(type, text)
        case Kind.BOOL:
            if word.lower() not in _TRUTH:
                raise ValueError(f"`{text}` is not a BOOL: write TRUE or FALSE")
            return _TRUTH[word.lower()]
        case Kind.INT | Kind.BITS:
            return _in_range(type, parse_integer(word), word)
        case Kind.REAL:
            try:
                number = float(word)
            except ValueError:
                raise ValueError(f"`{text}` is not a number: write it like 2.5") from None
            if not math.isfinite(number):
                raise ValueError(f"`{text}` is not a finite number")
            return _real(type, number)
        case Kind.TIME:
            return parse_duration(word)
        case Kind.ENUM:
            return _member(type, word)
    return _in_range(type, _calendar(type, word), word)


def parse_integer(text: str) -> int:
    """A decimal (leading zeros and all), `0x` or `16#` integer. Raises ValueError."""
    if found := _INTEGER.fullmatch(text.strip().lower()):
        try:
            return int(found[1] + found[3].replace("_", ""), _BASES.get(found[2], 10))
        except ValueError:
            pass
    raise ValueError(f"`{text}` is not a whole number: write it like 42 or 0x2A")


def format_value(type: Scalar, raw: Raw) -> str:
    """The value as an engineer reads it. `parse_value` reads it back exactly, if it is finite."""
    if isinstance(raw, bool):
        return "TRUE" if raw else "FALSE"
    if isinstance(raw, str):
        return raw
    if isinstance(raw, float):
        if type.bits == 32 and math.isfinite(raw):
            raw = next(short for n in range(1, 18) if float32(short := float(f"{raw:.{n}g}")) == raw)
        return repr(raw)
    fraction = f".{raw % SECOND:09d}".rstrip("0").rstrip(".")
    match type.kind:
        case Kind.TIME:
            return "T#" + format_duration(raw)
        case Kind.DATE:
            return f"D#{_moment(raw):%Y-%m-%d}"
        case Kind.TOD:
            return f"TOD#{_moment(raw):%H:%M:%S}{fraction}"
        case Kind.DT:
            return f"DT#{_moment(raw):%Y-%m-%d-%H:%M:%S}{fraction}"
    return str(to_python(type, raw))


def json_value(type: Scalar, raw: Raw, text: str) -> object:
    """A JSON Boolean or number where there is one that fits, and otherwise the value's `text`."""
    if type.kind in (Kind.BOOL, Kind.INT, Kind.BITS):
        return raw
    return float(text) if isinstance(raw, float) and math.isfinite(raw) else text


def _moment(raw: int) -> datetime:
    return _EPOCH + raw // MICROSECOND * _TICK


def _since_epoch(moment: datetime) -> int:
    utc = moment.replace(tzinfo=None) - (moment.utcoffset() or timedelta())
    return (utc - _EPOCH) // _TICK * MICROSECOND


def _in_range(type: Scalar, number: int, shown: object) -> int:
    if not type.low <= number <= type.high:
        low, high = format_value(type, type.low), format_value(type, type.high)
        raise ValueError(f"{shown} is outside the range of {type}, {low} to {high}")
    return number


def _real(type: Scalar, number: float) -> float:
    try:
        stored = float32(float(number)) if type.bits == 32 else float(number)
    except OverflowError:
        raise ValueError(f"the number is too large for {type}") from None
    if math.isinf(stored) and not math.isinf(number):
        raise ValueError(f"{number} is too large for {type}")
    return stored


def _member(type: Scalar, text: str) -> int:
    word = text.rpartition("#")[2].lower()
    for name, number in type.members:
        if word in (name.lower(), str(number)):
            return number
    names = [name for name, _ in type.members]
    raise ValueError(
        f"`{text}` is not a member of {type}. {nearest(word, names, 'It has ' + ', '.join(names))}"
    )


def _calendar(type: Scalar, text: str) -> int:
    pattern, example = _CALENDAR[type.kind]
    problem = ValueError(f"`{text}` is not a {type}: write it like {type}#{example}")
    found = pattern.fullmatch(text.rpartition("#")[2])
    if not found:
        raise problem
    year, month, day, hour, minute, second = (
        int(part or default) for part, default in zip(found.groups(), (1970, 1, 1, 0, 0, 0), strict=False)
    )
    try:
        whole = _since_epoch(datetime(year, month, day, hour, minute, second))
    except ValueError:
        raise problem from None
    total = whole + int((found[7] or "").ljust(9, "0"))
    return total % DAY if type.kind is Kind.TOD else total
