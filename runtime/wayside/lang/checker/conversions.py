"""The explicit conversions: `INT_TO_REAL`, `TO_INT` and their like."""

from __future__ import annotations

from dataclasses import replace

from wayside.lang import types
from wayside.lang.checker.operators import integer, real, whole
from wayside.lang.dialects import Dialect, dialect_of
from wayside.lang.ir import Const, Expr, Op
from wayside.lang.operations import apply, retyped
from wayside.lang.report import Mistake
from wayside.lang.typerules import ANY_INT, ANY_REAL, INTEGERS, NUMBERS, narrow, nearest_in
from wayside.lang.types import BOOL, STRING, Kind, Scalar
from wayside.text.diagnostics import Span
from wayside.text.durations import DAY, MILLISECOND, SECOND

# What 1 means when a time becomes a number, as in CODESYS and TwinCAT. For LTIME it is a nanosecond.
# In OpenPLC it is always a second.
_UNITS = {Kind.TIME: MILLISECOND, Kind.TOD: MILLISECOND, Kind.DATE: SECOND, Kind.DT: SECOND}
_FROM_FIRST_MIDNIGHT = replace(types.DATE, low=-(-types.DATE.low // DAY) * DAY)


def cast(value: Expr, source: Scalar, target: Scalar, span: Span, edition: int) -> Expr:
    """`value`, which is in the range of `source`, as a `target`."""
    result = _cast(value, source, target, span, edition)
    if result is None:
        raise Mistake(span, f"{source} cannot be converted to {target}", "Convert to an integer first.")
    return retyped(narrow(result, target), target)


def from_real(number: Expr, target: Scalar, edition: int) -> Expr:
    """A real that has been made whole, brought within `target`. A time of day goes round the clock."""
    if edition < 3 or target.kind is Kind.TOD:
        return number
    return nearest_in(number, _FROM_FIRST_MIDNIGHT if target.kind is Kind.DATE else target)


def _cast(value: Expr, source: Scalar, target: Scalar, span: Span, edition: int) -> Expr | None:
    is_openplc = dialect_of(span.source) is Dialect.OPENPLC
    if source is ANY_INT and target.kind in INTEGERS and isinstance(value, Op) and value.op == "trunc":
        return from_real(value, target, edition)
    if source.kind is target.kind:
        return value
    if target.kind is Kind.STRING:
        return _to_string(value, source)
    if source.kind is Kind.STRING:
        return _from_string(value, target)
    if source.kind in _UNITS and target.kind in _UNITS:
        return _between_times(value, source, target)
    if target.kind is Kind.BOOL:
        return apply("ne", BOOL, value, Const(0.0 if source.kind is Kind.REAL else 0, source))
    if source.kind is Kind.BOOL:
        value = apply("int", ANY_INT, value)
    elif source.kind in _UNITS and target.kind is Kind.REAL:
        value = apply("fdiv", ANY_REAL, real(value), real(_unit(source, is_openplc)))
    elif source.kind in _UNITS:
        value = apply("div", ANY_INT, value, _unit(source, is_openplc))
    if target.kind is Kind.REAL:
        return real(value)
    if target.kind in _UNITS:
        unit = _unit(target, is_openplc)
        value = apply("mul", value.type, value, real(unit) if value.type.kind is Kind.REAL else unit)
    if value.type.kind is Kind.REAL:
        op = "trunc" if is_openplc and target.kind in _UNITS else "round"
        value = from_real(whole(op, value, ANY_INT, span), target, edition)
    return _midnight(value) if target.kind is Kind.DATE else value


def _unit(type: Scalar, is_openplc: bool) -> Const:
    return integer(1 if type is types.LTIME else SECOND if is_openplc else _UNITS[type.kind])


def _midnight(moment: Expr) -> Expr:
    return apply("sub", types.DATE, moment, apply("wrap", types.TOD, moment))


def _between_times(value: Expr, source: Scalar, target: Scalar) -> Expr | None:
    if (source.kind, target.kind) == (Kind.DT, Kind.DATE):
        return _midnight(value)
    allowed = ((Kind.DT, Kind.TOD), (Kind.DATE, Kind.DT), (Kind.TOD, Kind.TIME), (Kind.TIME, Kind.TOD))
    return value if (source.kind, target.kind) in allowed else None


def _to_string(value: Expr, source: Scalar) -> Expr:
    if source.kind is not Kind.ENUM:
        return apply("format", STRING, value, Const(source.kind.value, STRING), integer(source.bits))
    text: Expr = Const("", STRING)
    for name, number in source.members:
        text = apply("select", STRING, apply("eq", BOOL, value, integer(number)), Const(name, STRING), text)
    return text


def _from_string(value: Expr, target: Scalar) -> Expr:
    if target.kind is Kind.BOOL:
        return apply("parse_bool", BOOL, value)
    if target.kind in NUMBERS:
        op, type = ("parse_int", ANY_INT) if target.kind in INTEGERS else ("parse_real", ANY_REAL)
        return apply(op, type, value)
    return apply("parse_time", target, value, Const(target.kind.value, STRING))
