"""The limits of integer expressions. The IR's arithmetic is exact, so they decide how many bits it takes."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence

from wayside.lang.ir import Assign, Clock, Const, Expr, Ref
from wayside.lang.typerules import ANY_INT
from wayside.lang.types import LINT, Kind, Scalar

Range = tuple[int, int]

#: The *forms* that a value can take, as LLVM types.
BIT, SHORT, LONG, FLOAT, OBJECT = "i1", "i64", "i128", "double", "ptr"

_ANY_FLOAT: Range = (-(2**1024), 2**1024)  # `parse_int` reads too few digits to pass it


def is_integer(type: Scalar) -> bool:
    return type.default.__class__ is int


def form_of(limits: Range) -> str:
    """The narrowest that holds an integer within these."""
    return SHORT if _is_within(limits, 64) else LONG if _is_within(limits, 128) else OBJECT


def form_for(type: Scalar, limits: Range) -> str:
    """Only for an integer do the `limits` matter."""
    return form_of(limits) if is_integer(type) else {Kind.BOOL: BIT, Kind.REAL: FLOAT}.get(type.kind, OBJECT)


def _is_within(limits: Range, bits: int) -> bool:
    return -(1 << bits - 1) <= limits[0] and limits[1] < 1 << bits - 1


def result_range(op: str, type: Scalar, args: Sequence[Range]) -> Range:
    """For an operation that gives an integer. The limits of an operand that is none do not matter."""
    (low, high), (other_low, other_high) = args[-2:] if op == "select" else (args[0], args[-1])
    size = max(-low, high)
    match op:
        case "add":
            return low + other_low, high + other_high
        case "sub":
            return low - other_high, high - other_low
        case "mul":
            corners = low * other_low, low * other_high, high * other_low, high * other_high
            return min(corners), max(corners)
        case "neg":
            return -high, -low
        case "abs":
            return 0, size
        case "min":
            return min(low, other_low), min(high, other_high)
        case "max":
            return max(low, other_low), max(high, other_high)
        case "select":
            return min(low, other_low), max(high, other_high)
        case "div" if other_low < 0:
            return -size, size
        case "div" | "shr":
            return min(low, 0), max(high, 0)
        case "mod":
            most = max(-other_low, other_high, 1) - 1
            return max(min(low, 0), -most), min(max(high, 0), most)
        case "shl":
            count = min(max(other_high, 0), 63)
            return min(low << count, 0), max(high << count, 0)
        case "bitand" if low >= 0 or other_low >= 0:
            return 0, min(top for bottom, top in args if bottom >= 0)
        case "bitand" | "bitor" | "bitxor":
            span = 1 << max(~low, high, ~other_low, other_high).bit_length()
            return 0 if low >= 0 and other_low >= 0 else -span, span - 1
        case "rol" | "ror":
            return 0, (1 << other_high) - 1
        case "check" | "clamp":
            return args[1][0], other_high
        case "nonzero":
            return min(low, 1), max(high, 1)
        case "wrap":
            return type.low, type.high
        case "as":
            return low, high
        case "int":
            return 0, 1
        case "len" | "find":
            return 0, 2**62
        case "parse_time":
            return LINT.low, LINT.high
        case "to_bcd" | "from_bcd":
            return 0, (size + 16) ** 2
    return _ANY_FLOAT


class ExactTemporaries:
    """A temporary of no definite type holds whatever it is given. `range` gives the limits of all of that."""

    def __init__(self, stores: Iterable[Assign]) -> None:
        self._given: dict[int, list[Expr]] = defaultdict(list)
        for store in stores:
            self._given[store.target.slot].append(store.value)
        self._known: dict[int, Range] = {}

    def range(self, slot: int) -> Range:
        if slot not in self._known:
            self._known[slot] = _ANY_FLOAT
            lows, highs = zip((0, 0), *map(self.of, self._given[slot]), strict=True)
            self._known[slot] = min(lows), max(highs)
        return self._known[slot]

    def of(self, value: Expr) -> Range:
        if isinstance(value, Const):
            return (value.value, value.value) if isinstance(value.value, int) else (0, 0)
        if isinstance(value, Clock):
            return 0, value.type.high
        if isinstance(value, Ref):
            return self.range(value.slot) if value.type is ANY_INT else (value.type.low, value.type.high)
        if not is_integer(value.type):
            return 0, 1
        return result_range(value.op, value.type, [self.of(arg) for arg in value.args])
