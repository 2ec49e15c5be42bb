"""One train at a steady speed, as linear formulas. Its unknowns stay the same all through a run."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction

from wayside.proof.loops.numbers import REAL, Numbers
from wayside.proof.terms import BOOL, Term


@dataclass(frozen=True, slots=True)
class Amount:
    """A real term, with arithmetic. A comparison gives a BOOL term."""

    numbers: Numbers
    term: Term

    def _with(self, sort: str, head: str, other: Amount | Fraction | int) -> Term:
        right = other.term if isinstance(other, Amount) else self.numbers.constant(other)
        return self.numbers.terms.apply(sort, head, self.term, right)

    def __add__(self, other: Amount | Fraction | int) -> Amount:
        return Amount(self.numbers, self._with(REAL, "+", other))

    def __sub__(self, other: Amount | Fraction | int) -> Amount:
        return Amount(self.numbers, self._with(REAL, "-", other))

    def __mul__(self, factor: Fraction) -> Amount:
        return Amount(self.numbers, self.numbers.times(self.term, factor))

    def __le__(self, other: Amount | Fraction | int) -> Term:
        return self._with(BOOL, "<=", other)

    def __ge__(self, other: Amount | Fraction | int) -> Term:
        return self._with(BOOL, ">=", other)

    def __lt__(self, other: Amount | Fraction | int) -> Term:
        return self.numbers.terms.not_(self >= other)

    def __gt__(self, other: Amount | Fraction | int) -> Term:
        return self.numbers.terms.not_(self <= other)


@dataclass(frozen=True)
class SteadyRun:
    """`circuits` go in the order of travel, each with its tag and its ends in metres from the entrance.

    Speeds are in metres a second. One circuit may lose its shunt for `loss`. Before the train, all have been
    clear for `quiet`, or since start-up.
    """

    circuits: tuple[tuple[str, Fraction, Fraction], ...]
    slowest: Fraction
    fastest: Fraction
    loss: int
    quiet: int


class TrainTimes:
    """Times are logic times. Circuits are numbered from 0 in the order of travel."""

    def __init__(self, numbers: Numbers, run: SteadyRun) -> None:
        self.run, self.terms, self._numbers = run, numbers.terms, numbers
        terms, unknown = self.terms, self.unknown
        #: When the head passes the entrance, its time over a metre, and the time from its head to its tail.
        self.start, self.slowness, self.length = unknown(), unknown(), unknown()
        self.loss_from, self.loss_until = unknown(), unknown()
        #: From then on, the circuits show nothing but this train.
        self.quiet_from = self.start - run.quiet
        self._loses = [terms.variable(BOOL) if run.loss else terms.false for _ in run.circuits]

    def unknown(self) -> Amount:
        return Amount(self._numbers, self.terms.variable(REAL))

    def at(self, metres: Fraction) -> Amount:
        """When the head is there."""
        return self.start + self.slowness * metres

    def enters(self, number: int) -> Amount:
        return self.at(self.run.circuits[number][1])

    def runs_out(self, number: int) -> Amount:
        """When the head leaves the circuit."""
        return self.at(self.run.circuits[number][2])

    def leaves(self, number: int) -> Amount:
        return self.runs_out(number) + self.length

    def loses(self, number: int) -> Term:
        """Whether the loss of shunt is on this circuit."""
        return self._loses[number] if 0 <= number < len(self._loses) else self.terms.false

    def is_lost(self, number: int, now: Amount) -> Term:
        return self.terms.and_(self.loses(number), now >= self.loss_from, now < self.loss_until)

    def reads(self, number: int, relay: Term, now: Amount) -> Term:
        """That this is what the circuit's relay shows."""
        terms = self.terms
        on_it = terms.and_(now >= self.enters(number), now < self.leaves(number))
        shunted = terms.and_(on_it, terms.not_(self.is_lost(number, now)))
        return terms.or_(now < self.quiet_from, terms.ite(shunted, terms.not_(relay), relay))

    def limits(self, numbers: Iterable[int]) -> Sequence[Term]:
        """What holds of the unknowns, as far as they concern these circuits."""
        run, terms, second = self.run, self.terms, 10**9
        found = [self.start >= 0, self.length >= 0, self.loss_until <= self.loss_from + run.loss]
        found += [self.slowness >= second / run.fastest, self.slowness <= second / run.slowest]
        earlier = terms.false
        for number in numbers:
            found.append(terms.not_(terms.and_(earlier, self.loses(number))))
            earlier = terms.or_(earlier, self.loses(number))
        return found
