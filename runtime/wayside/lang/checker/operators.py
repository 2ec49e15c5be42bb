"""The type of each operator's result, and the IR that computes it."""

from __future__ import annotations

from wayside.lang import types
from wayside.lang.dialects import Dialect, dialect_of
from wayside.lang.ir import Clock, Const, Expr, Op
from wayside.lang.operations import apply, retyped
from wayside.lang.overflow.promotion import as_codesys_time, in_c_precision, in_register, with_whole_literals
from wayside.lang.report import Mistake
from wayside.lang.typerules import ANY_INT, ANY_REAL, INTEGERS, NUMBERS, base, narrow, nearest_in, unify
from wayside.lang.types import BOOL, Kind, Scalar
from wayside.text.diagnostics import Span

COMPARISONS = {"=": "eq", "<>": "ne", "<": "lt", "<=": "le", ">": "gt", ">=": "ge"}
_ARITHMETIC = {"+": "add", "-": "sub", "*": "mul", "/": "div", "MOD": "mod"}
_MOMENTS = (Kind.DT, Kind.TOD, Kind.DATE)


def integer(value: int) -> Const:
    return Const(value, ANY_INT)


def stored(value: Expr) -> Expr:
    """`value` as a variable of its own type would hold it: what a function's parameter sees."""
    return retyped(narrow(value, base(value.type)), base(value.type))


def real(value: Expr) -> Expr:
    return value if value.type.kind is Kind.REAL else apply("real", ANY_REAL, value)


def whole(op: str, value: Expr, type: Scalar, span: Span) -> Expr:
    """`round` or `trunc` of a real. OpenPLC runs on where that is infinite or NaN."""
    if dialect_of(span.source) is Dialect.OPENPLC:
        value = apply("finite", value.type, value)
    return apply(op, type, value)


def unary(operator: str, operand: Expr, span: Span) -> Expr:
    type = base(operand.type)
    if operator != "NOT":
        if type.kind not in (*NUMBERS, Kind.TIME):
            raise Mistake(span, f"`{operator}` needs a number, not {type}", "Use NOT to invert a BOOL.")
        if operator == "+":
            return operand
        return (apply if dialect_of(span.source) is Dialect.WAYSIDE else in_register)("neg", type, operand)
    if type.kind is Kind.BOOL:
        return apply("not", BOOL, operand)
    if type.kind not in INTEGERS:
        raise Mistake(
            span, f"NOT needs a BOOL or a bit string, not {type}", "Write `NOT (a > b)`, in brackets."
        )
    if type is ANY_INT:
        return Op("bitxor", (operand, integer(-1)), type)  # not folded: its width is not known yet
    return apply("bitxor", type, stored(operand), integer(-1 if type.low else type.high))


def logical(operator: str, operands: list[Expr], span: Span) -> Expr:
    operands = unify(operands, span, operator)
    result = operands[0]
    if result.type.kind not in (Kind.BOOL, *INTEGERS):
        raise Mistake(
            span, f"{operator} needs BOOLs or bit strings, not {result.type}", "Compare the values."
        )
    if result.type.kind is Kind.BOOL and operator != "XOR":
        return apply(operator.lower(), BOOL, *operands)
    op = "ne" if result.type.kind is Kind.BOOL else f"bit{operator.lower()}"
    for operand in operands[1:]:
        result = apply(op, result.type, result, operand)
    return result


def binary(operator: str, left: Expr, right: Expr, span: Span) -> Expr:
    if operator in COMPARISONS:
        return apply(COMPARISONS[operator], BOOL, *_unified(operator, left, right, span))
    if operator in ("AND", "OR", "XOR"):
        return logical(operator, [left, right], span)
    if left.type.kind in NUMBERS and right.type.kind in NUMBERS:
        return _numeric(operator, left, right, span)
    if result := _temporal(operator, left, right, span):
        return result
    hint = "Convert one side, with a function such as BOOL_TO_INT or TIME_TO_DINT."
    if Kind.STRING in (left.type.kind, right.type.kind):
        hint = "Join strings with CONCAT."
    elif left.type.kind is Kind.TIME and operator in "+-":
        hint = "Give both sides a unit, like T#500ms."
    raise Mistake(span, f"`{operator}` does not work on {left.type} and {right.type}", hint)


def _numeric(operator: str, left: Expr, right: Expr, span: Span) -> Expr:
    if operator == "**":
        return apply("expt", real(left).type, real(left), real(right))
    op, type = _ARITHMETIC[operator], unify([left, right], span, f"`{operator}`")[0].type
    left, right = _unified(operator, left, right, span)
    dialect = dialect_of(span.source)
    if type.kind is Kind.REAL:
        if op == "mod":
            raise Mistake(span, f"MOD needs integers, not {type}", "Convert with TRUNC or REAL_TO_DINT.")
        op = _real_division(dialect) if op == "div" else op
        return (in_c_precision if dialect is Dialect.OPENPLC else apply)(op, type, left, right)
    if op == "mod" and dialect is Dialect.OPENPLC:
        right = apply("nonzero", type, right)  # Anything MOD 1 is 0.
    return (apply if dialect is Dialect.WAYSIDE else in_register)(op, type, left, right)


def _unified(operator: str, left: Expr, right: Expr, span: Span) -> list[Expr]:
    operands = unify([left, right], span, f"`{operator}`")
    is_c = dialect_of(span.source) is Dialect.OPENPLC
    return with_whole_literals([left, right], operands) if is_c else operands


def _real_division(dialect: Dialect) -> str:
    return "ieee_div" if dialect is Dialect.OPENPLC else "fdiv"


def _temporal(operator: str, left: Expr, right: Expr, span: Span) -> Expr | None:
    dialect = dialect_of(span.source)
    if operator == "*" and right.type.kind is Kind.TIME:
        left, right = right, left
    op, kind, other = _ARITHMETIC.get(operator), left.type.kind, right.type.kind
    if kind is Kind.TIME and other is Kind.TIME and op in ("add", "sub"):
        result = apply(op, _longer(left.type, right.type), left, right)
        # TIME() does not roll over, and only its plain difference tells the engine when a delay will end.
        wraps = dialect is Dialect.CODESYS and op == "sub" and not isinstance(left, Clock)
        return as_codesys_time(result) if wraps and result.type is types.TIME else result
    if kind is Kind.TIME and other in INTEGERS and op in ("mul", "div"):
        return apply(op, left.type, left, right)
    if kind is Kind.TIME and other is Kind.REAL and op in ("mul", "div"):
        scaled = apply("mul" if op == "mul" else _real_division(dialect), ANY_REAL, real(left), right)
        time = whole("round", scaled, left.type, span)
        return nearest_in(time, left.type) if dialect is Dialect.OPENPLC else time
    if kind in (Kind.DT, Kind.TOD) and other is Kind.TIME and op in ("add", "sub"):
        return narrow(apply(op, left.type, left, right), left.type)
    if kind in _MOMENTS and other is kind and op == "sub":
        return apply(op, types.TIME, left, right)
    return None


def _longer(a: Scalar, b: Scalar) -> Scalar:
    return b if b is types.LTIME else a
