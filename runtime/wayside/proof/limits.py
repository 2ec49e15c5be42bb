"""Limits that each real in the model keeps in every scan, found by interval arithmetic.

A solver needs minutes to show that a clamped sum of reals is never NaN. Intervals show it at once. Rounding
keeps order, so an operation's limits are its results at the limits of its arguments. A variable that lasts
from scan to scan starts at its initial value, and its limits are widened until no scan can leave them. The
limits then become the `facts` of the terms, which the solver takes as given.
"""

from __future__ import annotations

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import count

from wayside.lang.ir import Op
from wayside.lang.operations import OPERATIONS, wrap
from wayside.proof.terms import BOOL, FLOAT, Term, literal

LARGEST_REAL = (2 - 2**-23) * 2.0**127

_MOST_CAREFUL_ROUNDS = 24
_DEEPEST_CHOICE = 4
#: Nearer to 1, rounding could carry a filter past its input.
_LARGEST_SHARE = 0.999


@dataclass(frozen=True, slots=True)
class Limits:
    """From `low` to `high`, either of which may be infinite, or NaN if `nan`."""

    low: float = -math.inf
    high: float = math.inf
    nan: bool = True

    def __or__(self, other: Limits) -> Limits:
        return Limits(min(self.low, other.low), max(self.high, other.high), self.nan or other.nan)

    def __and__(self, other: Limits) -> Limits:
        return Limits(max(self.low, other.low), min(self.high, other.high), self.nan and other.nan)

    @property
    def has_zero(self) -> bool:
        return self.low <= 0 <= self.high

    @property
    def has_infinity(self) -> bool:
        return math.isinf(self.low) or math.isinf(self.high)


ANY = Limits()


@dataclass(frozen=True, slots=True)
class Inequality:
    """The test that `lesser` is below `greater`, or equal to it unless `strict`. It is FALSE for NaN."""

    lesser: Term
    greater: Term
    strict: bool


class Reals:
    """What the terms that are reals stand for, even where the model leaves them open."""

    def __init__(self) -> None:
        self.operations: dict[Term, tuple[Op, list[Term]]] = {}
        #: Of the inputs, and of the reals that are made from integers.
        self.given: dict[Term, Limits] = {}
        #: For a BOOL term, the tests that it is the result of (True) or the inverse of (False).
        self.tests: dict[Term, list[tuple[Inequality, bool]]] = defaultdict(list)
        self._found: dict[Term, Limits] = {}

    def add_facts(self, state: Mapping[Term, tuple[Term, Term]]) -> None:
        """`state` gives the initial and the next value of each real that lasts from scan to scan."""
        compared = (
            side for tests in self.tests.values() for it, _ in tests for side in (it.lesser, it.greater)
        )
        terms = self._parts([*self.operations, *compared, *(t for pair in state.values() for t in pair)])
        self._settle(terms, state)
        for term in (*terms, *state):
            if term.value is None and (facts := _facts(self._found[term], term.sort)):
                term.facts = facts
        for term, tests in self.tests.items():
            for order, same in tests if term.value is None and not term.is_variable else ():
                if (result := self._decided(order)) is not None:
                    term.facts = "?" if result == same else "(not ?)"

    def _parts(self, pending: list[Term]) -> list[Term]:
        found = set()
        while pending:
            if (term := pending.pop()) not in found:
                found.add(term)
                pending += self._sources(term)
        return sorted(found, key=lambda term: term.number)

    def _sources(self, term: Term) -> list[Term]:
        if term in self.operations:
            return self.operations[term][1]
        return list(term.args[1:]) if term.head == "ite" else []

    def _settle(self, terms: list[Term], state: Mapping[Term, tuple[Term, Term]]) -> None:
        known = [_exactly(t.value) for t in terms if t.value is not None] + list(self.given.values())
        marks = sorted(
            {0.0, LARGEST_REAL, math.inf, *(abs(end) for it in known for end in (it.low, it.high))}
        )
        marks = [-mark for mark in reversed(marks)] + marks
        held = {variable: _exactly(initial.value) for variable, (initial, _) in state.items()}
        for rounds in count():
            self._found = dict(held)
            for term in terms:
                if term not in held:
                    self._found[term] = self._limits(term)
            reached = {variable: held[variable] | self._found[state[variable][1]] for variable in held}
            if reached == held:
                return
            steps = marks if rounds < _MOST_CAREFUL_ROUNDS else [-math.inf, math.inf]
            held = {variable: _widened(held[variable], reached[variable], steps) for variable in held}

    def _limits(self, term: Term) -> Limits:
        if term.value is not None:
            return _exactly(term.value)
        if term in self.given:
            return self.given[term]
        if term in self.operations:
            node, args = self.operations[term]
            limits = _result(node, *(self._found[arg] for arg in args))
            return (
                limits & self._filtered(*args) & self._filtered(*args[::-1]) if node.op == "add" else limits
            )
        return self._chosen(term, {}, _DEEPEST_CHOICE) if term.head == "ite" else ANY

    def _filtered(self, old: Term, change: Term) -> Limits:
        """A filter, `old + share * (new - old)`, stays between `old` and `new`. Intervals alone miss that."""
        for difference, share in (self._operands(change, "mul"), self._operands(change, "mul")[::-1]):
            new, taken = self._operands(difference, "sub")
            if taken is old and new and share and difference:
                part, gap = self._found[share], self._found[difference]
                if (
                    not (part.nan or gap.nan or gap.has_infinity)
                    and 0 <= part.low <= part.high <= _LARGEST_SHARE
                ):
                    return self._found[old] | self._found[new]
        return ANY

    def _operands(self, term: Term | None, op: str) -> list[Term] | list[None]:
        found = self.operations.get(term) if term else None
        return found[1] if found and found[0].op == op else [None, None]

    def _chosen(self, term: Term, known: Mapping[Term, Limits], depth: int) -> Limits:
        """Of an `ite`. Each side has the limits that it has when it is taken, which is how a clamp works."""
        sides = []
        for side, taken in zip(term.args[1:], (True, False), strict=True):
            here = dict(known)
            for bounded, limits in self._implied(term.args[0], taken, _DEEPEST_CHOICE):
                here[bounded] = here.get(bounded, ANY) & limits
            limits = self._found[side] & here.get(side, ANY)
            is_nested = here and depth and side.head == "ite"
            sides.append(limits & self._chosen(side, here, depth - 1) if is_nested else limits)
        return sides[0] | sides[1]

    def _implied(self, condition: Term, value: bool, depth: int) -> Iterator[tuple[Term, Limits]]:
        for order, same in self.tests.get(condition, ()):
            lesser, greater = (self._found.get(side, ANY) for side in (order.lesser, order.greater))
            if value == same:
                yield order.lesser, Limits(high=greater.high, nan=False)
                yield order.greater, Limits(low=lesser.low, nan=False)
                continue
            if not greater.nan:
                yield order.lesser, Limits(low=greater.low)
            if not lesser.nan:
                yield order.greater, Limits(high=lesser.high)
        if depth and condition.head in ("not", "and" if value else "or"):
            for part in condition.args:
                yield from self._implied(part, value != (condition.head == "not"), depth - 1)

    def _decided(self, order: Inequality) -> bool | None:
        lesser, greater = self._found[order.lesser], self._found[order.greater]
        holds = OPERATIONS["lt" if order.strict else "le"]
        if not holds(lesser.low, greater.high):
            return False
        return True if holds(lesser.high, greater.low) and not (lesser.nan or greater.nan) else None


def _exactly(value: float | None) -> Limits:
    return ANY if value is None or math.isnan(value) else Limits(value, value, nan=False)


def _widened(old: Limits, new: Limits, marks: list[float]) -> Limits:
    """Each limit that has moved goes on to the next of `marks`, which are their own mirror image."""
    low = old.low if new.low == old.low else -marks[bisect_left(marks, -new.low)]
    return Limits(low, old.high if new.high == old.high else marks[bisect_left(marks, new.high)], new.nan)


def _result(node: Op, a: Limits, b: Limits = ANY) -> Limits:
    op = node.op
    if a.low > a.high or b.low > b.high:
        return ANY
    if op in ("round", "trunc"):  # NaN and infinity fault, so they have no result
        low, high = (OPERATIONS[op](end) if math.isfinite(end) else end for end in (a.low, a.high))
        return Limits(low, high, nan=False)
    if op == "wrap":
        return Limits(float(wrap(a.low, node.type)), float(wrap(a.high, node.type)), a.nan)
    if op == "finite":
        ends = Limits(OPERATIONS[op](a.low), OPERATIONS[op](a.high), nan=False)
        return ends | _exactly(0.0) if a.nan else ends
    if op == "neg":
        return Limits(-a.high, -a.low, a.nan)
    if op == "abs":
        return Limits(max(a.low, -a.high, 0.0), max(-a.low, a.high), a.nan)
    if op == "sqrt":
        return Limits(math.sqrt(max(a.low, 0.0)), math.sqrt(max(a.high, 0.0)), a.nan or a.low < 0)
    if op not in ("add", "sub", "mul", "fdiv") and (op != "ieee_div" or b.has_zero):
        return ANY
    if op == "fdiv" and b.has_zero:
        return Limits(nan=a.nan or b.nan or (a.has_infinity and b.has_infinity))
    corners = [OPERATIONS[op](x, y) for x in (a.low, a.high) for y in (b.low, b.high)]
    if any(map(math.isnan, corners)):
        return ANY
    undefined = op == "mul" and ((a.has_zero and b.has_infinity) or (b.has_zero and a.has_infinity))
    return Limits(min(corners), max(corners), a.nan or b.nan or undefined)


def _facts(limits: Limits, sort: str) -> str:
    if limits == ANY or limits.low > limits.high or sort == BOOL:
        return ""
    if sort == FLOAT:
        inside = f"(fp.leq {literal(float(limits.low))} ? {literal(float(limits.high))})"
        return f"(or (fp.isNaN ?) {inside})" if limits.nan else inside
    low, high = (literal(int(end)) if math.isfinite(end) else "?" for end in (limits.low, limits.high))
    return f"(<= {low} ? {high})"
