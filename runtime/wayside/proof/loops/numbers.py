"""Numbers as linear formulas over the reals, which a solver decides far faster than integers or floats.

A number is one of a few constants, or a term, or one over a term. The last keeps speeds linear: a length over
a time is one over a multiple of that time, and a length over that speed is a multiple of the time again.

Rounding is not worked out. A rounded number carries a bound on its error, and a comparison that is too close
to call may go either way. Whatever fits none of these forms is `wild`, and may be anything.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from wayside.proof.loops.intervals import ANYTHING, Range, joined, only
from wayside.proof.terms import BOOL, Term, Terms

REAL = "Real"
#: A rounding, to 32 bits or of a factor, changes a number by less than one part in 100,000.
_MOST_ROUNDINGS = 40
#: More than that many can add up to.
TOLERANCE = Fraction(1, 2_000)
#: From here up, a 32-bit real keeps all its digits.
_LEAST = 1e-30


@dataclass(frozen=True, slots=True, eq=False)
class Choice:
    """One of a few constants, each with its condition. Exactly one of those holds."""

    when: dict[Any, Term]

    @property
    def range(self) -> Range:
        return joined(only(min(self.when)), only(max(self.when)))


@dataclass(frozen=True, slots=True, eq=False)
class Linear:
    """`term`, unless `wild` holds. If `zero` is given, then 0 where that holds, and else one over `term`.

    A `term` that is divided by is positive, and one that has had `roundings` is not negative. `slack` is a
    further error, from rounding to a whole number. Where `exact` holds it has neither. If it is not 0 or
    wild, it is no nearer to 0 than `least`. `range` holds even where it is wild.
    """

    term: Term
    range: Range
    wild: Term
    zero: Term | None = None
    roundings: int = 0
    slack: int = 0
    exact: Term | None = None
    least: float = 1.0


Number = Choice | Linear


class Numbers:
    def __init__(self, terms: Terms) -> None:
        self.terms = terms

    def constant(self, value: float | Fraction) -> Term:
        exact = Fraction(value)
        return self.terms.apply(REAL, "/", *map(self.terms.constant, exact.as_integer_ratio()))

    def times(self, term: Term, factor: float | Fraction) -> Term:
        return term if factor == 1 else self.terms.apply(REAL, "*", self.constant(factor), term)

    def anything(self, range: Range = ANYTHING) -> Linear:
        return Linear(self.constant(1), range, self.terms.true)

    def choice(self, cases: Iterable[tuple[Any, Term]]) -> Choice:
        found: dict[Any, list[Term]] = {}
        for value, condition in cases:
            if condition is not self.terms.false:
                found.setdefault(value, []).append(condition)
        if len(found) == 1:
            return Choice(dict.fromkeys(found, self.terms.true))
        return Choice({value: self.terms.or_(*conditions) for value, conditions in found.items()})

    def either(self, condition: Term, yes: Number, no: Number) -> Number:
        terms = self.terms
        if isinstance(yes, Choice) and isinstance(no, Choice):
            sides = (
                (v, yes.when.get(v, terms.false), no.when.get(v, terms.false)) for v in yes.when | no.when
            )
            return self.choice((value, terms.ite(condition, a, b)) for value, a, b in sides)
        a, b = self._alike(yes, no)
        return Linear(
            terms.ite(condition, a.term, b.term),
            joined(a.range, b.range),
            terms.ite(condition, a.wild, b.wild),
            a.zero and b.zero and terms.ite(condition, a.zero, b.zero),
            max(a.roundings, b.roundings),
            max(a.slack, b.slack),
            terms.ite(condition, self.is_exact(a), self.is_exact(b)),
            min(a.least, b.least),
        )

    def is_exact(self, number: Linear) -> Term:
        return number.exact or self.terms.constant(not number.roundings)

    def below(self, left: Number, right: Number, or_equal: bool) -> Term:
        terms = self.terms
        a, b = self._alike(left, right)
        if a.zero and b.zero:
            surely, possibly = self._order(replace(b, zero=None), replace(a, zero=None), or_equal)
            with_zero = terms.or_(a.zero, b.zero)
            known = a.zero if or_equal else terms.not_(b.zero)
            surely, possibly = terms.ite(with_zero, known, surely), terms.ite(with_zero, known, possibly)
        else:
            surely, possibly = self._order(a, b, or_equal)
        wild = terms.or_(a.wild, b.wild)
        if surely is possibly and wild is terms.false:
            return surely
        either_way = terms.variable(BOOL)
        return terms.ite(wild, either_way, terms.or_(surely, terms.and_(possibly, either_way)))

    def extreme(self, left: Number, right: Number, greatest: bool, range: Range) -> Linear:
        terms = self.terms
        a, b = self._alike(left, right)
        if greatest and a.roundings and not a.zero and b.wild is terms.true:
            # The result is then anything from `a` up. That is not negative, so `b` need not be.
            b = Linear(terms.variable(REAL), b.range, terms.false, least=0.0)
        if a.zero and b.zero:
            less = terms.or_(a.zero, terms.and_(terms.not_(b.zero), terms.apply(BOOL, "<", b.term, a.term)))
        else:
            less = terms.apply(BOOL, "<", a.term, b.term)
        picked = self.either(less, b, a) if greatest else self.either(less, a, b)
        assert isinstance(picked, Linear)
        exact = terms.and_(self.is_exact(a), self.is_exact(b))
        return replace(picked, range=range, wild=terms.or_(a.wild, b.wild), exact=exact)

    def sum(self, left: Number, right: Number, sign: int, range: Range) -> Linear:
        """Of whole numbers."""
        a, b = self.linear(left, inverse=False), self.linear(right, inverse=False)
        wild, roundings = self.terms.or_(a.wild, b.wild), max(a.roundings, b.roundings)
        if roundings and (sign < 0 or any(not n.roundings and not _is_positive(n.range) for n in (a, b))):
            return self.anything(range)  # A difference can be all error.
        term = self.terms.apply(REAL, "+" if sign > 0 else "-", a.term, b.term)
        return Linear(term, range, wild, None, roundings, a.slack + b.slack)

    def product(self, factor: Choice, number: Linear, range: Range, *, invert: bool = False) -> Linear:
        """Of reals: `factor` times `number`, or with `invert` times one over it."""
        terms, usable = self.terms, {value: when for value, when in factor.when.items() if value > 0}
        if not usable or not number.range or number.range[1] <= 0:
            return self.anything(range)
        number = self._not_negative(number)
        wild = terms.or_(number.wild, *(when for value, when in factor.when.items() if value <= 0))
        if invert:
            wild = terms.or_(wild, number.zero or terms.apply(BOOL, "<=", number.term, self.constant(0)))
        inverse, result = invert != bool(number.zero), None
        for value, condition in usable.items():
            scaled = self.times(number.term, _short(1 / value if inverse else value))
            result = terms.ite(condition, scaled, result) if result else scaled
        assert result
        zero = (number.zero or terms.false) if inverse else None
        least = min(usable) * (1 / number.range[1] if invert else number.least)
        return self.rounded(
            Linear(result, range, wild, zero, number.roundings + 1, number.slack, None, least), range
        )

    def rounded(self, number: Linear, range: Range) -> Linear:
        """To a real of 32 or 64 bits."""
        if number.roundings >= _MOST_ROUNDINGS or number.slack or number.least < _LEAST or not range:
            return self.anything(range)
        return replace(self._not_negative(number), range=range, roundings=number.roundings + 1, exact=None)

    def whole(self, number: Linear, range: Range) -> Linear:
        """A real, rounded or cut to a whole number."""
        plain = self.rounded(self.linear(number, inverse=False), range)
        return replace(plain, roundings=max(plain.roundings, 1), slack=1, least=1.0)

    def linear(self, number: Number, inverse: bool) -> Linear:
        """The number in the form that is asked for. It is wild where it does not fit that."""
        terms = self.terms
        if isinstance(number, Linear):
            if inverse == bool(number.zero):
                return number
            return replace(self.anything(number.range), zero=terms.false if inverse else None)
        term, wild = None, terms.false
        for value, condition in number.when.items():
            if inverse and value < _LEAST:
                wild = terms.or_(wild, condition) if value else wild
                continue
            one = self.constant(_short(1 / value) if inverse else value)
            term = terms.ite(condition, one, term) if term else one
        zero = number.when.get(0, terms.false) if inverse else None
        least = min((abs(value) for value in number.when if value), default=1.0)
        return Linear(term or self.constant(1), number.range, wild, zero, int(inverse), least=least)

    def _alike(self, left: Number, right: Number) -> tuple[Linear, Linear]:
        inverse = any(isinstance(number, Linear) and number.zero is not None for number in (left, right))
        a, b = self.linear(left, inverse), self.linear(right, inverse)
        return (self._not_negative(a), self._not_negative(b)) if a.roundings or b.roundings else (a, b)

    def _not_negative(self, number: Linear) -> Linear:
        if number.zero or number.roundings or _is_positive(number.range):
            return number
        negative = self.terms.apply(BOOL, "<", number.term, self.constant(0))
        return replace(number, wild=self.terms.or_(number.wild, negative))

    def _order(self, a: Linear, b: Linear, or_equal: bool) -> tuple[Term, Term]:
        """Whether a is surely below b, and whether it may be."""

        def end(number: Linear, side: int) -> Term:
            term = self.times(number.term, 1 + side * TOLERANCE * bool(number.roundings))
            return (
                self.terms.apply(REAL, "+", term, self.constant(side * number.slack))
                if number.slack
                else term
            )

        order = "<=" if or_equal else "<"
        surely, possibly = (self.terms.apply(BOOL, order, end(a, side), end(b, -side)) for side in (1, -1))
        return surely, possibly


def _is_positive(range: Range) -> bool:
    return bool(range) and range[0] >= 0


def _short(factor: float) -> Fraction:
    """Within one rounding of it. The solver is quicker with short fractions."""
    return Fraction(f"{factor:.5e}")
