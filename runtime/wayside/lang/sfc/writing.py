"""Writes the statements and the variables that a chart becomes."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, TypeVar

from wayside.lang import syntax, types
from wayside.lang.chart_outline import since_of
from wayside.lang.ir import Const
from wayside.lang.syntax import Declaration, Expression, Name, Statement, Statements
from wayside.text.diagnostics import Span

_T = TypeVar("_T")


def truth(value: bool, span: Span) -> Expression:
    return syntax.Literal(Const(value, types.BOOL), span)


def no_time(span: Span) -> Expression:
    return syntax.Literal(Const(0, types.TIME), span)


def joined(operator: str, *operands: Expression) -> Expression:
    span = operands[0].span
    operators = (Name(operator, span),) * (len(operands) - 1)
    return syntax.Chain(operands, operators, span) if operators else operands[0]


def negation(operand: Expression) -> Expression:
    return syntax.Unary(Name("NOT", operand.span), operand, operand.span)


def put(target: Expression, value: Expression | bool) -> Statement:
    value = truth(value, target.span) if isinstance(value, bool) else value
    return syntax.Assignment(target, value, target.span)


def only_if(condition: Expression, *body: Statement, otherwise: Statements = ()) -> Statement:
    return syntax.IfStatement(((condition, body),), otherwise)


def clock(span: Span) -> Expression:
    return syntax.Call(Name("TIME", span), (), span)


def time_since(start: Expression) -> Expression:
    """The engine knows when a comparison with this will change, and sleeps until then."""
    return joined("-", clock(start.span), start)


def field_of(step: Name, name: str) -> Expression:
    return syntax.Member(step, Name(name, step.span), step.span)


def step_time(node: object) -> Name | None:
    """For `name.T`, the name."""
    is_time = isinstance(node, syntax.Member) and node.name.key == "t"
    return node.base if is_time and isinstance(node, syntax.Member) and isinstance(node.base, Name) else None


class ChartVariables:
    """The variables that a chart adds to its POU. Each is declared when it is first asked for.

    A hidden name has a space, so that it meets no user's. It is made of the names of steps and actions, so
    that its value outlives an edit.
    """

    def __init__(self, part: str) -> None:
        """`part` names the action that the chart is the body of, if any."""
        self.declared: dict[str, Declaration] = {}
        self._prefix = f"{part.lower()} " if part else ""

    def hidden(self, text: str, span: Span, type: str = "BOOL", section: str = "HIDDEN") -> Name:
        return self._declare(Name(self._prefix + text, span), type, section)

    def _declare(self, name: Name, type: str, section: str) -> Name:
        self.declared.setdefault(name.key, Declaration(name, _named(type, name.span), section=section))
        return name

    def scratch(self, text: str, span: Span) -> Name:
        """A BOOL that is FALSE at the start of each call."""
        return self.hidden(text, span, section="VAR_TEMP")

    def restart(self, span: Span) -> Name:
        return self.hidden("chart restart", span)

    def since(self, step: Name) -> Name:
        """When the step last became active."""
        return self._declare(Name(since_of(step.key), step.span), "TIME", "HIDDEN")

    def step(self, name: Name, **flags: bool) -> None:
        """A structure of these BOOLs, with their initial values, and of `T`."""
        span = name.span
        fields = [Declaration(Name(k, span), _named("BOOL", span), truth(v, span)) for k, v in flags.items()]
        fields.append(Declaration(Name("T", span), _named("TIME", span)))
        self.declared[name.key] = Declaration(name, syntax.StructType(tuple(fields)))

    def with_live_times(self, node: _T, active: set[str]) -> _T:
        """`node`, with the `T` of each of these active steps worked out from the clock."""
        found: Any = node
        if (step := step_time(node)) and step.key in active:
            found = time_since(self.since(step))
        elif isinstance(node, tuple):
            found = tuple(self.with_live_times(part, active) for part in node)
        elif isinstance(node, syntax.Chain):
            found = replace(node, operands=self.with_live_times(node.operands, active))
        elif isinstance(node, syntax.Unary):
            found = replace(node, operand=self.with_live_times(node.operand, active))
        elif isinstance(node, syntax.Call):
            found = replace(node, arguments=self.with_live_times(node.arguments, active))
        elif isinstance(node, syntax.Argument) and not node.output:
            found = replace(node, value=self.with_live_times(node.value, active))
        result: _T = found
        return result


def _named(type: str, span: Span) -> syntax.NamedType:
    return syntax.NamedType(Name(type, span))
