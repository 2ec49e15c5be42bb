"""The logic's variables before or after a scan, by name, for writing facts about them."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass

from wayside.proof.loops.linear_scan import LEAST_STORED, Value
from wayside.proof.loops.numbers import TOLERANCE, Choice, Linear, Numbers
from wayside.proof.terms import Term
from wayside.rail.proof.lines.timetable import Amount


@dataclass(frozen=True, eq=False)
class LogicState:
    """`now` is the time of the last scan. A name that the logic lacks raises KeyError.

    Each method gives a term that is TRUE only where what it says is surely so.
    """

    numbers: Numbers
    slots: Mapping[str, int]
    read: Callable[[int], Value]
    now: Amount

    def flag(self, name: str) -> Term:
        value = self.read(self.slots[name])
        if not isinstance(value, Term):
            raise KeyError(name)
        return value

    def constant(self, name: str) -> int:
        value = self.read(self.slots[name])
        if not isinstance(value, Choice) or len(value.when) > 1:
            raise KeyError(name)
        return int(next(iter(value.when)))

    def equals(self, name: str, number: int) -> Term:
        value, terms = self.read(self.slots[name]), self.numbers.terms
        if not isinstance(value, Choice) or number not in value.when:
            return terms.false
        return terms.and_(*(when if it == number else terms.not_(when) for it, when in value.when.items()))

    def time(self, name: str) -> Amount:
        value = self._linear(name, inverse=False)
        if value.roundings or value.wild is not self.numbers.terms.false:
            raise KeyError(name)
        return Amount(self.numbers, value.term)

    def is_zero(self, name: str) -> Term:
        value, terms = self._speed(name), self.numbers.terms
        return terms.and_(terms.not_(value.wild), value.zero or terms.false)

    def is_speed(self, name: str, *, least: Amount | None = None, most: Amount | None = None) -> Term:
        """That it is above 0, and that one over it is from `least` to `most`."""
        value, terms = self._speed(name), self.numbers.terms
        inverse, exact = Amount(self.numbers, value.term), self.numbers.is_exact(value)
        found = [terms.not_(value.wild), terms.not_(value.zero or terms.true), inverse > 0]
        if least:
            found += [inverse >= least, terms.or_(exact, inverse * (1 - TOLERANCE) >= least)]
        if most:
            found += [inverse <= most, terms.or_(exact, inverse * (1 + TOLERANCE) <= most)]
        return terms.and_(*found)

    def parts(self, name: str) -> Iterator[Term]:
        """The terms that stand for the variable."""
        value = self.read(self.slots[name])
        if isinstance(value, Linear):
            yield from filter(None, (value.term, value.wild, value.zero, value.exact))
        else:
            yield from value.when.values() if isinstance(value, Choice) else (value,)

    def _linear(self, name: str, inverse: bool) -> Linear:
        value = self.read(self.slots[name])
        if isinstance(value, Term):
            raise KeyError(name)
        return self.numbers.linear(value, inverse)

    def _speed(self, name: str) -> Linear:
        value = self._linear(name, inverse=True)
        if value.least < LEAST_STORED:
            raise KeyError(name)
        return value
