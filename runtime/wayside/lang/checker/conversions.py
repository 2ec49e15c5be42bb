"""The explicit conversions: `INT_TO_REAL`, `TO_INT` and their like."""

from __future__ import annotations

from wayside.lang import types
from wayside.lang.checker.operators import integer, real
from wayside.lang.ir import Const, Expr
from wayside.lang.operations import apply, retyped
from wayside.lang.report import Mistake
from wayside.lang.typerules import ANY_INT, ANY_REAL, INTEGERS, NUMBERS, narrow
from wayside.lang.types import BOOL, STRING, Kind, Scalar
from wayside.text.diagnostics import Span
from wayside.text.durations import MILLISECOND, SECOND

# What 1 means when a time becomes a number, as in CODESYS and TwinCAT. For LTIME it is a nanosecond.
_UNITS = {Kind.TIME: MILLISECOND, Kind.TOD: MILLISECOND, Kind.DATE: SECOND, Kind.DT: SECOND}


def cast(value: Expr, source: Scalar, target: Scalar, span: Span) -> Expr:
    """`value`, which is in the range of `source`, as a `target`."""
    result = _cast(value, source, target)
    if result is None:
        raise Mistake(span, f"{source} cannot be converted to {target}", "Convert to an integer first.")
    return retyped(narrow(result, target), target)


def _cast(value: Expr, source: Scalar, target: Scalar) -> Expr | None:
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
        value = apply("fdiv", ANY_REAL, real(value), real(_unit(source)))
    elif source.kind in _UNITS:
        value = apply("div", ANY_INT, value, _unit(source))
    if target.kind is Kind.REAL:
        return real(value)
    if target.kind in _UNITS:
        unit = _unit(target)
        value = apply("mul", value.type, value, real(unit) if value.type.kind is Kind.REAL else unit)
    if value.type.kind is Kind.REAL:
        value = apply("round", ANY_INT, value)
    return _midnight(value) if target.kind is Kind.DATE else value


def _unit(type: Scalar) -> Const:
    return integer(1 if type is types.LTIME else _UNITS[type.kind])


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
