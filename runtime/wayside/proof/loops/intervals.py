"""The IR's operations on ranges of numbers.

Rounding keeps order, so the ends of a range of reals are worked out with the engine's own arithmetic.
"""

from __future__ import annotations

import math
import sys
from itertools import product
from typing import Any

from wayside.lang.ir import Op
from wayside.lang.operations import OPERATIONS, Fault, wrap
from wayside.lang.types import Kind, Raw, Scalar
from wayside.proof.loops.walker import MayFault

#: The least and the greatest value, both finite. `ANYTHING` may be any string, or infinite, or NaN.
Range = tuple[Any, ...]
ANYTHING: Range = ()
EITHER: Range = (False, True)

#: In each argument, with the others fixed, these only rise or only fall. So their extremes are at corners.
_AT_CORNERS = frozenset(
    ("add", "sub", "mul", "neg", "min", "max", "div", "fdiv", "real", "round", "trunc", "int", "as", "not")
) | {"lt", "le", "gt", "ge", "clamp", "finite", "ieee_div"}


def only(value: Raw) -> Range:
    return ANYTHING if isinstance(value, str) or not _is_finite(value) else (value, value)


def of_type(type: Scalar) -> Range:
    if type.kind in (Kind.REAL, Kind.STRING):
        return ANYTHING
    return EITHER if type.kind is Kind.BOOL else (type.low, type.high)


def joined(a: Range, b: Range) -> Range:
    return a if a == b else (min(a[0], b[0]), max(a[1], b[1])) if a and b else ANYTHING


def holds(outer: Range, inner: Range) -> bool:
    return not outer or (bool(inner) and outer[0] <= inner[0] and inner[1] <= outer[1])


def outcome(node: Op, args: list[Range]) -> Range:
    """Raises MayFault unless no values in these ranges can make it fault."""
    op, first = node.op, args[0]
    if _may_fault(node, args):
        raise MayFault
    if op == "ieee_div" and holds(args[1], (0, 0)):
        return ANYTHING
    if op == "clamp" and not first:
        return joined(args[1], args[2])
    if op == "finite" and not first:
        return -sys.float_info.max, sys.float_info.max
    if op == "nonzero" and first:
        return first[0] or 1, first[1] or 1
    if op == "wrap":
        return _wrapped(first, node.type)
    if not all(args) or node.type.kind is Kind.STRING:
        return EITHER if node.type.kind is Kind.BOOL else ANYTHING
    if op in _AT_CORNERS or all(low == high for low, high in args):
        corners = product(*(ends[:1] if ends[0] == ends[1] else ends for ends in args))
        try:
            found = [OPERATIONS[op](*corner) for corner in corners]
        except (Fault, ArithmeticError):
            raise MayFault from None
        return (min(found), max(found)) if all(map(_is_finite, found)) else ANYTHING
    if op in ("eq", "ne"):
        return only(op == "ne") if first[1] < args[1][0] or args[1][1] < first[0] else EITHER
    if op == "abs":
        return max(first[0], -first[1], first[0] * 0), max(-first[0], first[1])
    if op == "mod":
        most = max(-args[1][0], args[1][1]) - 1
        return max(min(first[0], 0), -most), min(max(first[1], 0), most)
    if op == "bitand" and (masks := [high for low, high in args if low >= 0]):
        return 0, min(masks)
    return first if op == "check" else ANYTHING


def _may_fault(node: Op, args: list[Range]) -> bool:
    op, divisor = node.op, node.args[-1]
    if op == "mod" and isinstance(divisor, Op) and divisor.op == "nonzero":
        return False
    if op in ("div", "mod", "fdiv"):
        return holds(args[1], (0, 0))
    if op == "check":
        return not (args[1] and args[2] and holds((args[1][1], args[2][0]), args[0]))
    return op in ("round", "trunc") and not args[0]


def _wrapped(value: Range, type: Scalar) -> Range:
    if value and (type.kind is Kind.REAL or value[0] == value[1]):
        return joined(only(wrap(value[0], type)), only(wrap(value[1], type)))
    return value if holds(of_type(type), value) else of_type(type)


def _is_finite(value: float) -> bool:
    return not isinstance(value, float) or math.isfinite(value)
