"""Rewrites a rule's probe so that it can neither stop the logic nor change it.

Whatever the probe would assign of the logic's variables, it assigns in a copy. Whatever could fault is tested
first, and the number of the first test that fails is kept. The probe then runs on to its end with default
values, so that PREV and HELD still see every scan. The result is plain IR, which the engine, the simulator
and the prover all read alike.
"""

from __future__ import annotations

import sys
from collections.abc import Iterator, Mapping
from dataclasses import replace

from wayside.lang import ir, syntax
from wayside.lang.checker.probes import Probe
from wayside.lang.checker.scope import Memory
from wayside.lang.ir import Arm, Assign, Clock, Const, Expr, If, Op, Ref, Role, Stmt, While
from wayside.lang.operations import apply
from wayside.lang.passes.rewriting import references, slots_around, with_copies
from wayside.lang.report import Report
from wayside.lang.typerules import ANY_INT, narrow
from wayside.lang.types import BOOL, DINT, LREAL, TIME, Kind, Scalar
from wayside.text.diagnostics import Span, first_few
from wayside.text.durations import SECOND

#: After its loop outlasts the watchdog, a probe is not tried for this long, or every scan would be late.
REST = 10 * SECOND

_OVERRUN = "a loop outlasted the watchdog"
_NONE = Const(0, DINT)

#: When an operation would fault, and why.
Hazard = tuple[Expr, str]


def isolated(
    probe: Probe, body: ir.Body, earlier: Mapping[str, ir.ProbeFailure], memory: Memory, report: Report
) -> tuple[ir.Body, ir.ProbeFailure | None]:
    """The new body and, if the probe can fail, where it says why. `body` ends by assigning the result."""
    *steps, last = _on_copies(probe, body, memory, report)
    assert isinstance(last, Assign)
    guard = _Guard(probe, memory, last.span)
    steps = guard.whole(tuple(steps))
    steps += guard.tests(hazards(last.value), last.span)
    failure = ir.ProbeFailure(guard.code.slot, tuple(guard.reasons)) if guard.reasons else None
    causes = (failure, earlier.get(probe.fails_with))
    sound = apply("and", BOOL, *(apply("eq", BOOL, Ref(it.slot, DINT), _NONE) for it in causes if it))
    if probe.if_failed:
        value = apply("or", BOOL, apply("not", BOOL, sound), last.value)
    else:
        value = apply("and", BOOL, sound, last.value)
    return (*guard.opening(), *steps, replace(last, value=value)), failure


def hazards(expression: Expr, *path: Expr) -> Iterator[Hazard]:
    """Each way in which it can fault. A test is safe to evaluate once all those before it are FALSE."""

    def when(condition: Expr, reason: str) -> Iterator[Hazard]:
        if not isinstance(condition, Const) or condition.value:
            yield apply("and", BOOL, *path, condition), reason

    if isinstance(expression, Ref):
        for index in expression.indexes:
            yield from hazards(index.value, *path)
            outside = _outside(index.value, Const(index.low, ANY_INT), Const(index.high, ANY_INT))
            yield from when(outside, f"an index is out of range {index.low}..{index.high}")
    if not isinstance(expression, Op):
        return
    op, args = expression.op, expression.args
    for number, arg in enumerate(args):
        yield from hazards(arg, *path, *_reached(expression, number))
    if op in ("div", "mod", "fdiv"):
        zero = Const(0.0 if args[1].type.kind is Kind.REAL else 0, args[1].type)
        yield from when(apply("eq", BOOL, args[1], zero), "division by zero")
    elif op == "check":
        limits = "..".join(str(limit.value) for limit in args[1:] if isinstance(limit, Const))
        yield from when(_outside(*args), f"a value is outside the range {limits}")
    elif op in ("round", "trunc"):
        outside = _outside(args[0], Const(-sys.float_info.max, LREAL), Const(sys.float_info.max, LREAL))
        yield from when(outside, "NaN or infinity cannot become an integer")


def _reached(node: Op, number: int) -> list[Expr]:
    """What must hold for this argument to be evaluated."""
    if node.op == "and" or (node.op, number) == ("select", 1):
        return list(node.args[:number])
    if node.op == "or" or (node.op, number) == ("select", 2):
        return [apply("not", BOOL, arg) for arg in node.args[: number if node.op == "or" else 1]]
    return []


def _outside(value: Expr, low: Expr, high: Expr) -> Expr:
    inside = apply("and", BOOL, apply("ge", BOOL, value, low), apply("le", BOOL, value, high))
    return apply("not", BOOL, inside)


class _Guard:
    def __init__(self, probe: Probe, memory: Memory, span: Span) -> None:
        self._name, self._memory, self._span = probe.name, memory, span
        self._slots: dict[str, Ref] = {}
        self.reasons: list[str] = []

    @property
    def code(self) -> Ref:
        """0, or the number of the reason why the probe has failed in this scan, from 1."""
        return self._state("failure", DINT)

    @property
    def _sound(self) -> Expr:
        return apply("eq", BOOL, self.code, _NONE)

    def opening(self) -> ir.Body:
        start = Assign(self.code, _NONE, self._span) if self.reasons else None
        if start and (overrun := next((it for it in self.reasons if it.startswith(_OVERRUN)), None)):
            resting = apply("lt", BOOL, Clock(), self._state("rests until", TIME))
            return start, If((Arm(resting, (self._fail(overrun),), self._span),))
        return (start,) if start else ()

    def whole(self, body: ir.Body) -> list[Stmt]:
        out: list[Stmt] = []
        for statement in body:
            out += self._statement(statement)
            is_previous = isinstance(statement, Assign) and self._is_hidden(statement.target)
            if is_previous and self.reasons:
                # PREV has just kept a value. If that is only a default, the next scan fails too.
                carried, before = self._state(f"failure {len(out)}", DINT), self._memory.temporary(DINT)
                out += [Assign(before, carried, self._span), Assign(carried, self.code, self._span)]
                out.append(If((Arm(self._sound, (Assign(self.code, before, self._span),), self._span),)))
        return out

    def tests(self, found: Iterator[Hazard], span: Span) -> list[Stmt]:
        where = "" if span.source is self._span.source else f" at {span.source.name}:{span.line}"
        arms = [Arm(test, (self._fail(reason + where),), span) for test, reason in found]
        return [If((Arm(apply("not", BOOL, self._sound), (), span), *arms))] if arms else []

    def _body(self, body: ir.Body) -> ir.Body:
        return tuple(new for statement in body for new in self._statement(statement))

    def _statement(self, statement: Stmt) -> list[Stmt]:
        if isinstance(statement, Assign):
            return self._assign(statement)
        if isinstance(statement, If):
            return self._branch(statement)
        return self._loop(statement) if isinstance(statement, While) else list(self._body(statement.body))

    def _assign(self, store: Assign) -> list[Stmt]:
        target, span = store.target, store.span
        if not (tests := self.tests(iter([*hazards(store.value), *hazards(target)]), span)):
            return [store]
        default = () if target.indexes else (Assign(target, Const(target.type.default, target.type), span),)
        return [*tests, If((Arm(self._sound, (store,), span),), default)]

    def _branch(self, statement: If) -> list[Stmt]:
        tests: list[Stmt] = []
        arms, passed = [], list[Expr]()
        for arm in statement.arms:
            tests += self.tests(hazards(arm.condition, *passed), arm.span)
            passed.append(apply("not", BOOL, arm.condition))
            condition = apply("and", BOOL, self._sound, arm.condition) if tests else arm.condition
            arms.append(Arm(condition, self._body(arm.body), arm.span))
        return [*tests, If(tuple(arms), self._body(statement.otherwise))]

    def _loop(self, loop: While) -> list[Stmt]:
        span, overrun = loop.span, self._memory.temporary(BOOL)
        tests = self.tests(hazards(loop.condition), span)
        later = narrow(apply("add", TIME, Clock(), Const(REST, TIME)), TIME)
        give_up = (
            self._fail(f"{_OVERRUN} at {span.source.name}:{span.line}"),
            Assign(self._state("rests until", TIME), later, span),
        )
        body = (*self._body(loop.body), *tests, If((Arm(overrun, give_up, span),)))
        going = apply("and", BOOL, self._sound, loop.condition)
        return [Assign(overrun, Const(False, BOOL), span), *tests, While(going, body, span, overrun)]

    def _fail(self, reason: str) -> Assign:
        if reason not in self.reasons:
            self.reasons.append(reason)
        return Assign(self.code, Const(self.reasons.index(reason) + 1, DINT), self._span)

    def _is_hidden(self, ref: Ref) -> bool:
        return self._memory.variables[ref.slot].role is Role.HIDDEN

    def _state(self, what: str, type: Scalar) -> Ref:
        if what not in self._slots:
            name = syntax.Name(f"probe {self._name} {what}", self._span)
            self._slots[what] = Ref(self._memory.allocate(name, (type, (type.default,)), Role.HIDDEN), type)
        return self._slots[what]


def _on_copies(probe: Probe, body: ir.Body, memory: Memory, report: Report) -> ir.Body:
    variables = memory.variables
    stores = (it for it in ir.statements(body) if isinstance(it, Assign))
    targets = {slot for store in stores for slot in store.target.reach()}
    own = f"probe {probe.name} ".lower()
    foreign = {
        s for s in targets if variables[s].role is not Role.TEMP and not variables[s].name.startswith(own)
    }
    if not foreign:
        return body
    last = body[-1]
    assert isinstance(last, Assign)
    names = first_few([f"`{variables[slot].name}`" for slot in sorted(foreign)], 3)
    hint = "A rule cannot change the logic, so it changes only a copy. Call a function that assigns nothing."
    report.warn(last.span, f"this expression assigns {names}", hint)
    copies = {s: memory.temporary(variables[s].type) for s in slots_around(foreign, references(body))}
    copying = (Assign(copy, Ref(slot, copy.type), last.span) for slot, copy in copies.items())
    return (*copying, *with_copies(body, copies))
