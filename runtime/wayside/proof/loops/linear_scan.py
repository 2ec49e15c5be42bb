"""One scan of logic that cannot fault, as linear formulas. Every real scan is one of their solutions."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from itertools import product

from wayside.engine.work import Tariff
from wayside.lang import ir
from wayside.lang.ir import Clock, Const, Op
from wayside.lang.types import Kind, Scalar
from wayside.proof.loops.intervals import ANYTHING, Range, holds, of_type, only, outcome
from wayside.proof.loops.numbers import REAL, Choice, Linear, Number, Numbers
from wayside.proof.loops.walker import MayFault, Walker
from wayside.proof.system import LONGEST_RUN
from wayside.proof.terms import BOOL, Term

#: A BOOL is a term. A string is a wild number.
Value = Term | Number

#: A whole number with no more values than this is kept as a choice among them.
_FEW = 64
_MOST_CASES = 4 * _FEW
#: A stored real that is nearer to 0 than this, and is not 0, counts as wild.
LEAST_STORED = 1e-15


class LinearScan(Walker[Value]):
    """Before the scan, each slot lies in its range and is otherwise unknown, unless it is `given`.

    A stored real is kept as one over a term, as suits a speed.
    """

    def __init__(
        self,
        program: ir.Program,
        tariff: Tariff,
        numbers: Numbers,
        ranges: Mapping[int, Range],
        now: Term | None,
    ) -> None:
        """With `now` None, it is the first scan."""
        super().__init__(program.variables, tariff)
        self.numbers, self.terms = numbers, numbers.terms
        self._ranges = ranges
        self._now = Linear(now, (0, LONGEST_RUN), self.terms.false) if now else self._only(0)
        self._initial: dict[int, Value] = {}
        self._constants: dict[tuple[object, Kind], Value] = {}
        self.run(program.body)

    def initial(self, slot: int) -> Value:
        if slot not in self._initial:
            self._initial[slot] = self._unknown(self._variables[slot].type.kind, self._ranges[slot])
        return self._initial[slot]

    def anything(self, type: Scalar) -> Value:
        return self._unknown(type.kind, ANYTHING)

    def leaf(self, node: Const | Clock) -> Value:
        if isinstance(node, Clock):
            return self._now
        if (key := (node.value, node.type.kind)) not in self._constants:
            self._constants[key] = self._unknown(node.type.kind, only(node.value))
        return self._constants[key]

    def truth(self, value: Value) -> bool | None:
        assert isinstance(value, Term)
        return None if value.value is None else bool(value.value)

    def either(self, condition: Value, yes: Value, no: Value) -> Value:
        assert isinstance(condition, Term)
        if yes is no or condition.value is not None:
            return no if condition is self.terms.false else yes
        if isinstance(yes, Term) or isinstance(no, Term):
            assert isinstance(yes, Term) and isinstance(no, Term)
            return self.terms.ite(condition, yes, no)
        merged = self.numbers.either(condition, yes, no)
        if isinstance(merged, Choice) and len(merged.when) > _MOST_CASES:
            return self.numbers.linear(merged, inverse=False)
        return merged

    def one_of(self, cases: list[tuple[Value, Value]]) -> Value:
        terms = self.terms
        choices = [(when, it) for when, it in cases if isinstance(when, Term) and isinstance(it, Choice)]
        if len(cases) == 1 or len(choices) < len(cases):
            return super().one_of(cases)
        return self.numbers.choice(
            (value, terms.and_(picked, when)) for picked, it in choices for value, when in it.when.items()
        )

    def picks(self, index: ir.Index) -> list[tuple[Value, int]]:
        """The logic cannot fault, so a number outside the array is never picked."""
        found = self.value(index.value)
        assert not isinstance(found, Term)
        if not isinstance(found, Choice):
            found = self._any_of(range(index.low, index.high + 1))
        inside = [(when, n) for n, when in found.when.items() if index.low <= n <= index.high]
        return [*inside] or [(self.terms.true, index.low)]

    def operate(self, node: Op, args: list[Value]) -> Value:
        terms, op = self.terms, node.op
        flags = [arg for arg in args if isinstance(arg, Term)]
        if op == "not":
            return terms.not_(flags[0])
        if op in ("eq", "ne") and flags:
            same = terms.ite(flags[0], flags[1], terms.not_(flags[1]))
            return same if op == "eq" else terms.not_(same)
        numbers = [
            self.numbers.choice([(True, arg), (False, terms.not_(arg))]) if isinstance(arg, Term) else arg
            for arg in args
        ]
        choices = [number for number in numbers if isinstance(number, Choice)]
        if len(choices) == len(numbers) and (found := self._case_by_case(node, choices)):
            return found
        if node.type.kind is Kind.BOOL:
            return self._comparison(op, numbers)
        try:
            range = outcome(node, [number.range for number in numbers])
        except MayFault:
            range = ANYTHING
        return self._arithmetic(node, numbers, range) or self.numbers.anything(range)

    def _case_by_case(self, node: Op, args: list[Choice]) -> Value | None:
        terms, cases = self.terms, list[tuple[object, Term]]()
        # A condition that two choices share excludes all their others. So it goes with no other.
        shared = set(args[0].when.values()).intersection(args[1].when.values()) if len(args) == 2 else set()
        for case in product(*(arg.when.items() for arg in args)):
            if shared and case[0][1] is not case[1][1] and (case[0][1] in shared or case[1][1] in shared):
                continue
            with suppress(MayFault):  # The logic cannot fault, so this case never arises.
                found = outcome(node, [(value, value) for value, _ in case])
                if not found or found[0] != found[1] or len(cases) > _MOST_CASES:
                    return None
                cases.append((found[0], terms.and_(*(when for _, when in case))))
        result = self.numbers.choice(cases)
        if node.type.kind is Kind.BOOL:
            return result.when.get(True, terms.false)
        return result if result.when else None

    def _comparison(self, op: str, args: list[Number]) -> Term:
        terms, below = self.terms, self.numbers.below
        if op in ("lt", "le", "gt", "ge"):
            left, right = args if op[0] == "l" else args[::-1]
            return below(left, right, op[1] == "e")
        if op in ("eq", "ne"):
            same = terms.and_(below(args[0], args[1], True), below(args[1], args[0], True))
            return same if op == "eq" else terms.not_(same)
        return terms.variable(BOOL)

    def _arithmetic(self, node: Op, args: list[Number], range: Range) -> Number | None:
        numbers, op, first, last = self.numbers, node.op, args[0], args[-1]
        is_real = node.type.kind is Kind.REAL
        if not range:
            return None
        if op in ("min", "max"):
            return numbers.extreme(first, last, op == "max", range)
        if op in ("add", "sub") and not is_real:
            return numbers.sum(first, last, 1 if op == "add" else -1, range)
        if op in ("mul", "fdiv") and is_real:
            if isinstance(first, Choice) and isinstance(last, Linear):
                return numbers.product(first, last, range, invert=op == "fdiv")
            if isinstance(first, Linear) and isinstance(last, Choice):
                factors = ((v if op == "mul" else 1 / v if v else 0, when) for v, when in last.when.items())
                return numbers.product(numbers.choice(factors), first, range)
        if not isinstance(first, Linear):
            return None
        if op == "real" or (op == "wrap" and is_real):
            return numbers.rounded(first, range)
        if op in ("round", "trunc"):
            return numbers.whole(first, range)
        if op in ("clamp", "finite"):
            return first if first.range == range else None
        return (
            first
            if op in ("as", "check") or (op == "wrap" and holds(of_type(node.type), first.range))
            else None
        )

    def _unknown(self, kind: Kind, bounds: Range) -> Value:
        terms = self.terms
        if bounds and bounds[0] == bounds[1]:
            return terms.constant(bool(bounds[0])) if kind is Kind.BOOL else self._only(bounds[0])
        if kind is Kind.BOOL:
            return terms.variable(BOOL)
        if not bounds:
            return self.numbers.anything()
        if kind is not Kind.REAL and bounds[1] - bounds[0] < _FEW:
            return self._any_of(range(bounds[0], bounds[1] + 1))
        number = Linear(terms.variable(REAL), bounds, terms.false)
        if kind is not Kind.REAL:
            return number
        wild = terms.or_(terms.variable(BOOL), terms.apply(BOOL, "<=", number.term, self.numbers.constant(0)))
        return replace(number, wild=wild, zero=terms.variable(BOOL), least=LEAST_STORED)

    def _only(self, value: float) -> Choice:
        return Choice({value: self.terms.true})

    def _any_of(self, values: range) -> Choice:
        terms, when = self.terms, {}
        none_yet = terms.true
        for value in values[:-1]:
            this = terms.variable(BOOL)
            when[value], none_yet = terms.and_(none_yet, this), terms.and_(none_yet, terms.not_(this))
        return Choice(when | {values[-1]: none_yet})
