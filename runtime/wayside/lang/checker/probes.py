"""Probes: BOOL expressions from outside the logic, such as rules, judged at the end of each scan."""

from __future__ import annotations

from dataclasses import dataclass

from wayside.lang import syntax
from wayside.lang.checker.calls import Checker
from wayside.lang.checker.expressions import FALSE, TRUE
from wayside.lang.checker.operators import stored
from wayside.lang.checker.scope import Scope
from wayside.lang.ir import Assign, Clock, Const, Expr, Ref, Role
from wayside.lang.operations import apply
from wayside.lang.report import Mistake
from wayside.lang.st.expressions import parse_snippet
from wayside.lang.template import Branch, Step, Steps, when
from wayside.lang.types import BOOL, TIME, Scalar
from wayside.text.diagnostics import Snippet, Span


@dataclass(frozen=True, slots=True)
class Probe:
    """TRUE once `expression` has been TRUE in every scan for `held` nanoseconds."""

    name: str
    expression: Snippet
    held: int = 0


def check_probe(scope: Scope, probe: Probe) -> tuple[Ref, Steps]:
    """Where the probe's result is kept, and the steps that work it out."""
    return _Probe(scope, probe).check()


class _Probe:
    def __init__(self, scope: Scope, probe: Probe) -> None:
        self.probe = probe
        self.checker = Checker(scope)
        self.checker.specials = {"PREV": self.previous, "HELD": self.held_call}
        # PREV and HELD must see every scan, even where AND or OR would pass them over.
        self.always: list[Step] = []
        self.count = 0

    def check(self) -> tuple[Ref, Steps]:
        node = parse_snippet(self.probe.expression, self.checker.report)
        value = self.evaluate(node, BOOL)
        if self.probe.held:
            value = self.held(value, Const(self.probe.held, TIME), node.span)
        result = self.state(BOOL, node.span)
        return result, (*self.always, Assign(result, value, node.span))

    def evaluate(self, node: syntax.Expression, type: Scalar | None) -> Expr:
        with self.checker.apart() as steps:
            value = self.checker.typed(node, type) if type else stored(self.checker.value(node))
        self.always += steps
        return value

    def state(self, type: Scalar, span: Span) -> Ref:
        self.count += 1
        name = syntax.Name(f"probe {self.probe.name} {self.count}", span)
        return Ref(self.checker.scope.memory.allocate(name, (type, (type.default,)), Role.HIDDEN), type)

    def previous(self, node: syntax.Call) -> Expr:
        if len(node.arguments) != 1:
            raise Mistake(node.span, "PREV takes one argument", "Write it like PREV(motor).")
        value = self.evaluate(node.arguments[0].value, None)
        kept, result = self.state(value.type, node.span), self.checker.scope.memory.temporary(value.type)
        self.always += [Assign(result, kept, node.span), Assign(kept, value, node.span)]
        return result

    def held_call(self, node: syntax.Call) -> Expr:
        if len(node.arguments) != 2:
            raise Mistake(node.span, "HELD takes two arguments", "Write it like HELD(warning, T#5s).")
        condition, length = (argument.value for argument in node.arguments)
        return self.held(self.evaluate(condition, BOOL), self.checker.constant(length, TIME), node.span)

    def held(self, condition: Expr, length: Const, span: Span) -> Expr:
        timing, since, done = self.state(BOOL, span), self.state(TIME, span), self.state(BOOL, span)
        start = when(
            apply("not", BOOL, timing), (Assign(timing, TRUE, span), Assign(since, Clock(), span)), span
        )
        finish = Assign(done, apply("ge", BOOL, apply("sub", TIME, Clock(), since), length), span)
        stop = (Assign(timing, FALSE, span), Assign(done, FALSE, span))
        self.always.append(Branch(((condition, (start, finish), span),), stop))
        return done
