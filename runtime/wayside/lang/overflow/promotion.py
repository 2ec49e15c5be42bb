"""Arithmetic inside an expression as OpenPLC and CODESYS do it. wayside's own is exact.

Both follow C for integers: a type of 32 or 64 bits wraps in its own width after each operation, and a smaller
one is worked in a DINT. OpenPLC follows C for reals too: an operation on two REALs is rounded to 32 bits, but
a literal such as 0.1 is an LREAL, and so is whatever is worked out from it.
"""

from __future__ import annotations

from dataclasses import replace

from wayside.lang.ir import Const, Expr, Op, Ref
from wayside.lang.operations import apply, retyped
from wayside.lang.typerules import ANY_INT, ANY_REAL, INTEGERS, bounds, narrow, untyped
from wayside.lang.types import DINT, TIME, Kind, Scalar
from wayside.lang.values import float32
from wayside.text.durations import MILLISECOND

#: CODESYS keeps a TIME as a DWORD of milliseconds.
_CODESYS_TIME = replace(TIME, low=0, high=2**32 * MILLISECOND - 1)


def in_register(op: str, type: Scalar, *operands: Expr) -> Expr:
    """An operation on integers."""
    if type.kind not in INTEGERS or type is ANY_INT:
        return apply(op, type, *operands)
    register = type if type.bits >= DINT.bits else DINT
    if op in (
        "add",
        "sub",
        "mul",
        "neg",
    ):  # One wrap at the end of a long sum gives what one at each step would.
        operands = tuple(_unwrapped(operand, register.bits) for operand in operands)
    result = apply(op, type, *operands)
    if op == "mul" and all(
        register.low <= a * b <= register.high for a in bounds(operands[0]) for b in bounds(operands[1])
    ):
        return result
    return retyped(narrow(result, register), type)


def in_c_precision(op: str, type: Scalar, left: Expr, right: Expr) -> Expr:
    """An operation on reals."""
    result = apply(op, type, left, right)
    return narrow(result, type) if _is_single(left) and _is_single(right) else result


def with_whole_literals(given: list[Expr], unified: list[Expr]) -> list[Expr]:
    """The `unified` operands, but a literal keeps the digits that a REAL has no room for."""
    return [
        before if before.type is ANY_REAL else after for before, after in zip(given, unified, strict=True)
    ]


def as_codesys_time(difference: Expr) -> Expr:
    """It cannot be negative, so it is still right after a count of milliseconds has rolled over."""
    return retyped(apply("wrap", _CODESYS_TIME, difference), TIME)


def _unwrapped(value: Expr, bits: int) -> Expr:
    match untyped(value):
        case Op("wrap", (Op("add" | "sub" | "mul" | "neg") as inner,), type) if type.bits == bits:
            return retyped(inner, value.type)
    return value


def _is_single(value: Expr) -> bool:
    if value.type.kind is not Kind.REAL or value.type.bits != 32:
        return False
    match untyped(value):
        case Const(float(number)):
            return float32(number) == number
        case Op("neg", (inner,)):
            return _is_single(inner)
        case Op("wrap") | Ref():
            return True
    return False
