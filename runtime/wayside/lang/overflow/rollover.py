"""Warns of a difference of two times that were both made from a 32-bit count of milliseconds.

In CODESYS a TIME has 32 bits too, so such a difference is still right after the count rolls over. Here it
goes negative, and a timer that is built on it stops for good.
"""

from __future__ import annotations

from collections.abc import Container, Iterator

from wayside.lang import ir
from wayside.lang.dialects import Dialect, dialect_of
from wayside.lang.ir import Assign, Const, Expr, If, Op, Ref
from wayside.lang.report import Report
from wayside.lang.typerules import INTEGERS
from wayside.lang.types import DWORD, Kind, Scalar
from wayside.text.diagnostics import Span
from wayside.text.durations import MILLISECOND

_MESSAGE = (
    "these times come from a 32-bit count of milliseconds, so their difference goes negative after 49.7 days"
)
_HINT = "Use TIME() itself, which does not roll over. Or subtract the counts: DWORD_TO_TIME(now - last)."


def warn_of_rollover(body: ir.Body, report: Report) -> None:
    statements = list(ir.statements(body))
    stores = [it for it in statements if isinstance(it, Assign) and it.target.type.kind is Kind.TIME]
    counted: set[int] = set()
    if not any(_is_count(part) for it in statements for part in ir.parts(*ir.operands(it))):
        return
    while found := [it for it in stores if it.target.slot not in counted and _is_counted(it.value, counted)]:
        counted.update(slot for it in found for slot in it.target.reach())
    spans = (span for it in statements for value, span in _evaluated(it) if _rolls_over(value, counted))
    for span in sorted(set(spans), key=lambda it: (it.source.name, it.line, it.column)):
        if dialect_of(span.source) is Dialect.WAYSIDE:
            report.warn(span, _MESSAGE, _HINT)


def _evaluated(statement: ir.Stmt) -> Iterator[tuple[Expr, Span]]:
    if isinstance(statement, If):
        return ((arm.condition, arm.span) for arm in statement.arms)
    return ((value, statement.span) for value in ir.operands(statement))


def _rolls_over(value: Expr, counted: Container[int]) -> bool:
    return any(
        isinstance(part, Op)
        and part.op == "sub"
        and part.type.kind is Kind.TIME
        and all(_is_counted(arg, counted) for arg in part.args)
        for part in ir.parts(value)
    )


def _is_counted(time: Expr, counted: Container[int]) -> bool:
    match time:
        case Ref(slot):
            return slot in counted
        case Op("wrap" | "select" | "add", args):
            return any(_is_counted(arg, counted) for arg in args[-2:])
    return _is_count(time)


def _is_count(time: Expr) -> bool:
    """Whether it is what DWORD_TO_TIME or UDINT_TO_TIME becomes, or a count times T#1ms."""
    match time:
        case Op("mul", (Const(unit), count), type) if type.kind is Kind.TIME:
            return unit == MILLISECOND and _is_dword(count.type)
        case Op("mul", (_, Const(unit)), type):
            return unit == MILLISECOND and _is_dword(type)
    return False


def _is_dword(type: Scalar) -> bool:
    return type.kind in INTEGERS and (type.low, type.high) == (0, DWORD.high)
