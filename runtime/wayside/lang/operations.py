"""What each IR operation computes. Constant folding and the generated code both call these."""

from __future__ import annotations

import math
import operator
import re
import sys
from collections.abc import Callable
from typing import Any

from wayside.lang.ir import Const, Expr, Op
from wayside.lang.types import BOOL, Kind, Raw, Scalar
from wayside.lang.values import float32, format_value, parse_integer, parse_value


class Fault(Exception):
    """The logic cannot go on: its outputs must go safe."""


def wrap(value: Raw, type: Scalar) -> Raw:
    if isinstance(value, str):
        return value[: type.length]
    if type.kind is Kind.REAL:
        return float32(value) if type.bits == 32 else float(value)
    return (value - type.low) % (type.high - type.low + 1) + type.low


def _div(a: int, b: int) -> int:
    return a // b if (a < 0) == (b < 0) else -(-a // b)


def _mod(a: int, b: int) -> int:
    return a % b if (a < 0) == (b < 0) else -(-a % b)


def _ieee_div(a: float, b: float) -> float:
    return a / b if b else a * math.inf


def _nearest_finite(value: float) -> float:
    if math.isfinite(value):
        return value
    return 0.0 if math.isnan(value) else math.copysign(sys.float_info.max, value)


def _check(value: int, low: int, high: int) -> int:
    if not low <= value <= high:
        raise Fault(f"{value} is outside the range {low}..{high}")
    return value


def _rol(value: int, count: int, bits: int) -> int:
    mask = (1 << bits) - 1
    value, count = value & mask, count % bits
    return (value << count | value >> bits - count) & mask


def _finite(value: float) -> float:
    if not math.isfinite(value):
        raise Fault(f"{value} cannot become an integer")
    return value


def _real(value: int) -> float:
    try:
        return float(value)
    except OverflowError:
        return math.inf if value > 0 else -math.inf


def _ieee(function: Callable[[float], float]) -> Callable[[float], float]:
    """`function`, giving NaN or infinity as IEEE 754 does where Python would raise."""

    def apply(value: float) -> float:
        try:
            return function(value)
        except OverflowError:
            return math.inf
        except ValueError:
            return -math.inf if value == 0 else math.nan

    return apply


def _expt(base: float, exponent: float) -> float:
    try:
        return math.pow(base, exponent)
    except OverflowError:
        return -math.inf if base < 0 and exponent % 2 == 1 else math.inf
    except ValueError:
        return math.inf if base == 0 else math.nan


def _replace(text: str, new: str, length: int, position: int) -> str:
    start = max(position - 1, 0)
    return text[:start] + new + text[start + max(length, 0) :]


def _parsed(parse: Callable[[str], Raw], pattern: str, otherwise: Raw) -> Callable[[str], Raw]:
    """Reads the value at the start of a string, as PLCs do. With none there, gives `otherwise`."""

    def apply(text: str) -> Raw:
        found = re.match(pattern, text.strip(), re.IGNORECASE)
        try:
            return parse(found[0]) if found else otherwise
        except ValueError:
            return otherwise

    return apply


_SAME_IN_PYTHON = ("eq", "ne", "lt", "le", "gt", "ge", "add", "sub", "mul", "neg")
_SAME_IN_MATH = ("sqrt", "exp", "sin", "cos", "tan", "asin", "acos", "atan")

#: Every operation but `wrap`, which also needs its type.
OPERATIONS: dict[str, Callable[..., Any]] = {
    **{name: getattr(operator, name) for name in _SAME_IN_PYTHON},
    **{name: _ieee(getattr(math, name)) for name in _SAME_IN_MATH},
    "and": lambda *values: all(values),
    "or": lambda *values: any(values),
    "not": operator.not_,
    "select": lambda condition, yes, no: yes if condition else no,
    "abs": abs,
    "min": min,
    "max": max,
    "div": _div,
    "mod": _mod,
    "fdiv": operator.truediv,
    "ieee_div": _ieee_div,
    "nonzero": lambda value: value or 1,
    "finite": _nearest_finite,
    "check": _check,
    "clamp": lambda value, low, high: low if value < low else high if value > high else value,
    "bitand": operator.and_,
    "bitor": operator.or_,
    "bitxor": operator.xor,
    "shl": lambda value, count: value << count if 0 <= count < 64 else 0,
    "shr": lambda value, count: value >> (count if 0 <= count < 64 else 64),
    "rol": _rol,
    "ror": lambda value, count, bits: _rol(value, -count, bits),
    "as": lambda value: value,
    "int": int,
    "real": _real,
    "round": lambda value: round(_finite(value)),
    "trunc": lambda value: int(_finite(value)),
    "ln": _ieee(math.log),
    "log": _ieee(math.log10),
    "atan2": lambda y, x: math.atan2(y + 0, x + 0),  # adding 0 drops a zero's sign, which ST never shows
    "expt": _expt,
    "to_bcd": lambda value: int(str(abs(value)), 16),
    "from_bcd": lambda value: sum(int(digit, 16) * 10**n for n, digit in enumerate(f"{abs(value):x}"[::-1])),
    "len": len,
    "left": lambda text, length: text[: max(length, 0)],
    "right": lambda text, length: text[-length:] if length > 0 else "",
    "mid": lambda text, length, at: text[at - 1 : at - 1 + max(length, 0)] if at > 0 else "",
    "concat": operator.concat,
    "insert": lambda text, new, position: _replace(text, new, 0, position + 1),
    "delete": lambda text, length, position: _replace(text, "", length, position),
    "replace": _replace,
    "find": lambda text, wanted: text.find(wanted) + 1 if wanted else 0,
    "format": lambda value, kind, bits: format_value(Scalar("", Kind(kind), bits), value or type(value)()),
    "parse_int": _parsed(parse_integer, r"[-+]?(?:16#[0-9a-f_]+|(?:[28]#)?[0-9][0-9_]*)", 0),
    "parse_real": _parsed(float, r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[-+]?[0-9]+)?", 0.0),
    "parse_bool": lambda text: text.strip().upper() in ("TRUE", "1"),
    "parse_time": lambda text, kind: _parsed(
        lambda word: parse_value(Scalar("", Kind(kind), 64, -(2**63), 2**63 - 1), word), ".+", 0
    )(text),
}


def apply(op: str, type: Scalar, *args: Expr) -> Expr:
    """The operation, or its result where that is already known. One that would fault is left to fault."""
    if op in ("and", "or"):
        return _connect(op, args)
    first = args[0]
    if op == "not" and isinstance(first, Op) and first.op == "not":
        return first.args[0]
    if op == "select" and isinstance(first, Const):
        return retyped(args[1] if first.value else args[2], type)
    if op == "ieee_div" and isinstance(args[1], Const) and args[1].value:
        op = "fdiv"  # which is the same here, and of which the engines and the prover know more
    values = [arg.value for arg in args if isinstance(arg, Const)]
    if len(values) == len(args):
        try:
            return Const(wrap(values[0], type) if op == "wrap" else OPERATIONS[op](*values), type)
        except (Fault, ArithmeticError):
            pass
    return Op(op, args, type)


def retyped(expression: Expr, type: Scalar) -> Expr:
    """The same value under another type of the same raw form."""
    if expression.type is type:
        return expression
    if isinstance(expression, Const):
        return Const(expression.value, type)
    return Op("as", (expression,), type)


def _connect(op: str, args: tuple[Expr, ...]) -> Expr:
    decisive = op == "or"
    kept: list[Expr] = []
    for arg in args:
        if isinstance(arg, Op) and arg.op == op:
            kept += arg.args
        elif not isinstance(arg, Const):
            kept.append(arg)
        elif arg.value is decisive:
            kept.append(arg)  # what stands before it is kept, since it may fault
            break
    return Op(op, tuple(kept), BOOL) if len(kept) > 1 else kept[0] if kept else Const(not decisive, BOOL)
