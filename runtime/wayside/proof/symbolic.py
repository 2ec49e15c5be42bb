"""Runs the IR on terms instead of values, which gives each variable's next value as a formula."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

from wayside.engine.work import Tariff
from wayside.lang import ir
from wayside.lang.ir import Assign, Clock, Const, Expr, If, Op, Ref, While
from wayside.proof.arithmetic import Arithmetic, sort_of
from wayside.proof.terms import BOOL, Term

# Past these, a loop or an indexed access stands for anything that it could do.
_MAX_CHOICES = 256
_MAX_UNSURE_TRIPS = 20
_MAX_TERMS = 100_000


class Executor:
    """`initial` gives a slot's value before the scan."""

    def __init__(
        self,
        variables: Sequence[ir.Variable],
        arithmetic: Arithmetic,
        initial: Callable[[int], Term],
        now: Term,
        tariff: Tariff,
    ) -> None:
        self._variables, self._arithmetic, self._initial = variables, arithmetic, initial
        self._terms, self._now, self._tariff = arithmetic.terms, now, tariff
        self._values: dict[int, Term] = {}
        self._before: dict[int, Term | None] = {}  # what the present branch has overwritten
        self._path = self._terms.true
        self._fuel_left: int | None = None
        #: The scan faults if one of these holds.
        self.faults: list[Term] = []

    def get(self, slot: int) -> Term:
        return self._values.get(slot) or self._initial(slot)

    def run(self, body: ir.Body) -> None:
        for statement in body:
            if isinstance(statement, Assign):
                self._store(statement.target, self.value(statement.value))
            elif isinstance(statement, If):
                self._branch(statement)
            elif isinstance(statement, While):
                self._loop(statement)
            else:
                self.run(statement.body)

    def value(self, expression: Expr) -> Term:
        if isinstance(expression, Const):
            return self._arithmetic.constant(expression.value)
        if isinstance(expression, Clock):
            return self._now
        if isinstance(expression, Op):
            return self._operation(expression)
        choices = self._choices(expression)
        if choices is None:
            return self._anything(sort_of(expression.type), "a variable index into a long array")
        result = self.get(choices[-1][1])
        for condition, slot in choices[:-1]:
            result = self._terms.ite(condition, self.get(slot), result)
        return result

    def _operation(self, node: Op) -> Term:
        terms, outer = self._terms, self._path
        if node.op in ("and", "or"):
            args = []
            for arg in node.args:
                args.append(self.value(arg))
                self._path = terms.and_(self._path, args[-1] if node.op == "and" else terms.not_(args[-1]))
            self._path = outer
            return terms.and_(*args) if node.op == "and" else terms.or_(*args)
        if node.op == "select":
            condition, sides = self.value(node.args[0]), []
            for taken, side in zip((condition, terms.not_(condition)), node.args[1:], strict=True):
                self._path = terms.and_(outer, taken)
                sides.append(self.value(side))
            self._path = outer
            return terms.ite(condition, *sides)
        args = [self.value(arg) for arg in node.args]
        self._fault_if(self._arithmetic.fault(node, args))
        return self._arithmetic.result(node, args)

    def _fault_if(self, condition: Term) -> None:
        if condition is not self._terms.false:
            self.faults.append(self._terms.and_(self._path, condition))

    def _anything(self, sort: str, what: str) -> Term:
        term = self._terms.variable(sort)
        self._arithmetic.open[term] = what
        return term

    def _choices(self, ref: Ref) -> list[tuple[Term, int]] | None:
        """Each slot that `ref` may name, and when it does. None if there are too many."""
        terms = self._terms
        choices: list[tuple[Term, int]] | None = [(terms.true, ref.slot)]
        for index in ref.indexes:
            value = self.value(index.value)
            valid = self._arithmetic.within(value, terms.constant(index.low), terms.constant(index.high))
            self._fault_if(terms.not_(valid))
            if choices is None or valid is terms.false:
                continue
            if value.value is not None:
                options = [(terms.true, int(value.value))]
            elif len(choices) * (index.high - index.low + 1) <= _MAX_CHOICES:
                numbers = range(index.low, index.high + 1)
                options = [(terms.apply(BOOL, "=", value, terms.constant(n)), n) for n in numbers]
            else:
                options = []
            choices = [
                (terms.and_(so_far, picked), slot + (n - index.low) * index.stride)
                for so_far, slot in choices
                for picked, n in options
            ] or None
        return choices

    def _set(self, slot: int, value: Term) -> None:
        self._before.setdefault(slot, self._values.get(slot))
        self._values[slot] = value

    def _store(self, target: Ref, value: Term) -> None:
        choices = self._choices(target)
        if choices is None:
            choices = [
                (self._anything(BOOL, "a variable index into a long array"), s) for s in target.reach()
            ]
        for condition, slot in choices:
            self._set(
                slot,
                value if condition is self._terms.true else self._terms.ite(condition, value, self.get(slot)),
            )

    def _aside(self, path: Term, run: Callable[[], None]) -> dict[int, Term]:
        """What `run` would store, with the variables left as they were."""
        outer, before = self._path, self._before
        self._path, self._before = path, {}
        if path is not self._terms.false:
            run()
        stored = {slot: self._values[slot] for slot in self._before}
        for slot, value in self._before.items():
            if value is None:
                del self._values[slot]
            else:
                self._values[slot] = value
        self._path, self._before = outer, before
        return stored

    def _merge(self, arms: list[tuple[Term, dict[int, Term]]], otherwise: dict[int, Term]) -> None:
        for slot in dict.fromkeys([*otherwise, *(slot for _, stored in arms for slot in stored)]):
            old = self.get(slot)
            value = otherwise.get(slot, old)
            for condition, stored in reversed(arms):
                value = self._terms.ite(condition, stored.get(slot, old), value)
            self._set(slot, value)

    def _branch(self, statement: If) -> None:
        terms, outer, arms = self._terms, self._path, []
        for arm in statement.arms:
            condition = self.value(arm.condition)
            arms.append(
                (condition, self._aside(terms.and_(self._path, condition), partial(self.run, arm.body)))
            )
            self._path = terms.and_(self._path, terms.not_(condition))
        otherwise = self._aside(self._path, partial(self.run, statement.otherwise))
        self._path = outer
        self._merge(arms, otherwise)

    def _loop(self, loop: While) -> None:
        """Unrolls while that is cheap and surely within the watchdog. What remains may do anything."""
        terms, outermost = self._terms, self._fuel_left is None
        self._fuel_left = self._tariff.allowed if self._fuel_left is None else self._fuel_left
        work = self._tariff.dearest_trip(loop)
        unsure = 0
        while (condition := self.value(loop.condition)) is not terms.false:
            unsure += condition is not terms.true
            self._fuel_left -= work
            done = not self._arithmetic.exact or unsure > _MAX_UNSURE_TRIPS
            done = done or self._fuel_left < 0 or terms.count > _MAX_TERMS
            body = partial(self._forget, loop) if done else partial(self.run, loop.body)
            self._merge([(condition, self._aside(terms.and_(self._path, condition), body))], {})
            if done:
                break
        if outermost:
            self._fuel_left = None

    def _forget(self, loop: While) -> None:
        what = f"the loop at {loop.span.place}"
        if not loop.overrun:
            self._fault_if(self._anything(BOOL, what))
        targets = {
            (s.target.slot, *((i.high - i.low, i.stride) for i in s.target.indexes)): s.target
            for s in ir.statements(loop.body)
            if isinstance(s, Assign)
        }
        for slot in dict.fromkeys(slot for target in targets.values() for slot in target.reach()):
            self._set(slot, self._anything(sort_of(self._variables[slot].type), what))
