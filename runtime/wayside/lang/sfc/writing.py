"""Writes the statements and the variables that a chart becomes."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from wayside.lang import syntax, types
from wayside.lang.building import truth
from wayside.lang.chart_outline import since_of
from wayside.lang.ir import Const
from wayside.lang.syntax import Declaration, Expression, Name, Statement
from wayside.text.diagnostics import Span


def no_time(span: Span) -> Expression:
    return syntax.Literal(Const(0, types.TIME), span)


def joined(operator: str, *operands: Expression) -> Expression:
    span = operands[0].span
    operators = (Name(operator, span),) * (len(operands) - 1)
    return syntax.Chain(operands, operators, span) if operators else operands[0]


def put(target: Expression, value: Expression | bool) -> Statement:
    value = truth(value, target.span) if isinstance(value, bool) else value
    return syntax.Assignment(target, value, target.span)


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

    def with_live_times(self, node: Expression, active: set[str]) -> Expression:
        """`node`, with the `T` of each of these active steps worked out from the clock."""

        def live(member: syntax.Member) -> Expression:
            step = step_time(member)
            return time_since(self.since(step)) if step and step.key in active else member

        return with_members(node, live)


def with_members(node: Expression, change: Callable[[syntax.Member], Expression]) -> Expression:
    """`node`, with each `a.b` that it reads as an operand or an argument changed."""
    match node:
        case syntax.Member():
            return change(node)
        case syntax.Chain():
            return replace(node, operands=tuple(with_members(it, change) for it in node.operands))
        case syntax.Unary():
            return replace(node, operand=with_members(node.operand, change))
        case syntax.Call():
            given = (
                it if it.output else replace(it, value=with_members(it.value, change))
                for it in node.arguments
            )
            return replace(node, arguments=tuple(given))
    return node


def _named(type: str, span: Span) -> syntax.NamedType:
    return syntax.NamedType(Name(type, span))
