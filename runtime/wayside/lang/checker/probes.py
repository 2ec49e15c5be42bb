"""Probes: BOOL expressions from outside the logic, such as rules, judged at the end of each scan."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from wayside.lang import syntax
from wayside.lang.checker.calls import Checker
from wayside.lang.checker.expressions import FALSE, TRUE
from wayside.lang.checker.operators import stored
from wayside.lang.checker.scope import Scope
from wayside.lang.ir import Assign, Clock, Const, Expr, Ref, Role
from wayside.lang.operations import apply
from wayside.lang.report import Mistake, Report
from wayside.lang.st.expressions import parse_snippet
from wayside.lang.template import Branch, Step, Steps, when
from wayside.lang.types import BOOL, TIME, Scalar
from wayside.text.diagnostics import Snippet, Span


@dataclass(frozen=True, slots=True)
class Probe:
    """TRUE once `expression` has been TRUE in every scan for `held` nanoseconds.

    The probes of one rule stand or fall together. `part_of` has the expressions that decide for them all.
    Such a probe cannot fault or assign the logic's variables. It gives `if_failed` in a scan in which it
    cannot be evaluated, or in which the earlier probe that it `fails_with` cannot.
    """

    name: str
    expression: Snippet
    held: int = 0
    part_of: tuple[Snippet, ...] = ()
    if_failed: bool = False
    fails_with: str = ""


def own_probes(scope: Scope, probes: Sequence[Probe], elsewhere: Callable[[str], bool]) -> list[Probe]:
    """Leaves out each that has a name which `scope` lacks, and which is declared `elsewhere`."""

    def is_foreign(snippet: Snippet) -> bool:
        try:
            return any(map(elsewhere, _unknown_names(scope, parse_snippet(snippet, Report()))))
        except Mistake:
            return False  # It is reported when the probe is checked.

    return [probe for probe in probes if not any(map(is_foreign, probe.part_of or [probe.expression]))]


def _unknown_names(scope: Scope, node: syntax.Expression) -> Iterator[str]:
    inner: Sequence[syntax.Expression] = ()
    match node:
        case syntax.Name(key=key):
            is_member = any(key in each.members for each in scope.outward())
            if not (is_member or scope.variable(key) or scope.claims(key)):
                yield key
        case syntax.Member(base=syntax.Name(key=key)) if key in scope.lists or key.startswith("gvl"):
            inner = () if node.name.key in scope.variables else (node.base,)
        case syntax.Member() | syntax.Bit():
            inner = (node.base,)
        case syntax.Subscript():
            inner = (node.base, *node.indexes)
        case syntax.Unary():
            inner = (node.operand,)
        case syntax.Chain():
            inner = node.operands
        case syntax.Call():
            inner = [argument.value for argument in node.arguments]
    for part in inner:
        yield from _unknown_names(scope, part)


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
        steps = (*self.always, Assign(result, value, node.span))
        self.checker.differences.warn(steps)
        return result, steps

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
