"""The pieces of Structured Text that diagrams and charts are made into."""

from __future__ import annotations

from wayside.lang import syntax
from wayside.lang.ir import Const
from wayside.lang.typerules import ANY_INT
from wayside.lang.types import BOOL
from wayside.text.diagnostics import Span


def truth(value: bool, span: Span) -> syntax.Expression:
    return syntax.Literal(Const(value, BOOL), span)


def number(value: int, span: Span) -> syntax.Expression:
    return syntax.Literal(Const(value, ANY_INT), span)


def negation(operand: syntax.Expression) -> syntax.Expression:
    return syntax.Unary(syntax.Name("NOT", operand.span), operand, operand.span)


def only_if(condition: syntax.Expression, *statements: syntax.Statement) -> syntax.Statement:
    return syntax.IfStatement(((condition, statements),), ())


def joined(operator: str, values: list[syntax.Expression], span: Span) -> syntax.Expression:
    """A first value that already has this operator is extended, so a long row does not grow deep."""
    first, *rest = values
    if not rest:
        return first
    if isinstance(first, syntax.Chain) and first.operators[0].text == operator:
        values = [*first.operands, *rest]
    # A fault is reported at the span of the whole, and among contacts only an index can cause one.
    subscripts = (it for it in syntax.walk(*values) if isinstance(it, syntax.Subscript))
    span = next((it.span for it in subscripts if not isinstance(it.indexes[0], syntax.Literal)), span)
    return syntax.Chain(tuple(values), (syntax.Name(operator, span),) * (len(values) - 1), span)
