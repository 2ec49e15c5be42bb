"""Lengths of time as people write them. Inside wayside a duration is a whole number of nanoseconds."""

from __future__ import annotations

import re
from fractions import Fraction

MICROSECOND = 1_000
MILLISECOND = 1_000_000
SECOND = 1_000_000_000
MINUTE = 60 * SECOND
HOUR = 60 * MINUTE
DAY = 24 * HOUR
#: Later than any moment, and more than any count.
NEVER = 1 << 63

_UNITS = {
    name: size
    for size, names in (
        (DAY, "d day days"),
        (HOUR, "h hr hrs hour hours"),
        (MINUTE, "m min mins minute minutes"),
        (SECOND, "s sec secs second seconds"),
        (MILLISECOND, "ms msec millisecond milliseconds"),
        (MICROSECOND, "us \u00b5s \u03bcs"),
        (1, "ns"),
    )
    for name in names.split()
}
_SHOWN = (("d", DAY), ("h", HOUR), ("m", MINUTE), ("s", SECOND), ("ms", MILLISECOND), ("us", 1000), ("ns", 1))
_PREFIX = re.compile(r"(?:l?time|l?t)#")
_PART = re.compile(r"([0-9][0-9_]{0,30}(?:\.[0-9_]{0,30})?|\.[0-9]{1,30})\s*([a-z\u00b5\u03bc]+)[\s_]*")


def parse_duration(text: str) -> int:
    """Nanoseconds for `100ms`, `100 ms`, `0.1s`, `1h30m`, `6min` or `T#100ms`. Raises ValueError."""
    rest = text.strip().lower()
    if prefix := _PREFIX.match(rest):
        rest = rest[prefix.end() :]
    sign = -1 if rest.startswith("-") else 1
    rest = rest.removeprefix("-").removeprefix("+")
    if rest == "0":
        return 0
    if re.fullmatch(r"[0-9.]+", rest):
        raise ValueError(f"`{text}` has no unit: write `{rest}ms` or `{rest}s`")
    total, position, last = Fraction(0), 0, DAY + 1
    while position < len(rest) or not rest:
        part = _PART.match(rest, position)
        if not part or _UNITS.get(part[2], last) >= last:
            raise ValueError(f"`{text}` is not a length of time: write it like `100ms`, `2.5s` or `1h30m`")
        last = _UNITS[part[2]]
        total += Fraction(part[1].replace("_", "")) * last
        position = part.end()
    if not -(2**63) <= sign * round(total) < 2**63:
        raise ValueError(f"`{text}` is too long: the limit is 292 years")
    return sign * round(total)


def format_duration(nanoseconds: int) -> str:
    """The exact duration, as `1m30s` or `250ms`. `parse_duration` reads it back."""
    rest, parts = abs(nanoseconds), []
    for name, size in _SHOWN:
        count, rest = divmod(rest, size)
        if count:
            parts.append(f"{count}{name}")
    return "-" * (nanoseconds < 0) + ("".join(parts) or "0s")
