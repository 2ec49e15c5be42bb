"""A problem with nothing left in it but relays and timers.

A timer is a *moment*, which a scan either keeps or sets to the present. A wire says whether a moment has some
*age* in this scan. A *lead* is a bit of state that says whether one moment is at least so many scans later
than another. The time of the last scan counts as a moment too. A number that is compared with constants gets
a bit for each, and a count may get more. Any other comparison is a free wire.

So the relays can do all that the logic can, and more. Nothing relies on that, since each invariant is checked
against the problem itself.
"""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from itertools import pairwise, product

from wayside.lang.types import Kind
from wayside.proof.problem import SlicedProblem
from wayside.proof.system import LONGEST_RUN, Latch
from wayside.proof.terms import BOOL, INT, Term, literal
from wayside.proof.world.gates import OFF, ON, AndGates

_MOST_CASES = 16
#: Each comparison as `a - b >= least`, or as `b - a >= least`: the sign and the least.
_ORDERS = {">=": (1, 0), ">": (1, 1), "<=": (-1, 0), "<": (-1, 1)}

#: Terms, each with its factor, and a constant.
Linear = tuple[frozenset[tuple[Term, int]], int]
_ZERO: dict[Linear, int] = {(frozenset(), 0): ON}


@dataclass(frozen=True, slots=True)
class Relay:
    """One bit of state: the `fact` that it stands for, over `latches`, and its value at the start."""

    fact: str
    latches: tuple[Latch, ...]
    initial: bool = False


class Relays:
    """`state` and `next` are by wire. `goal` is a relay. Every scan makes each of `conditions` TRUE.

    A number that goes up or down in steps is followed until it has `counted` bits.
    """

    def __init__(self, problem: SlicedProblem, counted: int = 0) -> None:
        self.counted = counted
        self.problem, self.gates = problem, AndGates()
        self._system = system = problem.system
        self.clock = system.clock
        self.state: dict[int, Relay] = {}
        self.next: dict[int, int] = {}
        #: For each moment, the literal that sets it, and the wire of each age.
        self.resets: dict[Latch, int] = {self.clock: ON}
        self.ages: dict[Latch, dict[int, int]] = defaultdict(dict)
        #: Each age and lead, as `later - earlier >= scans`. None stands for this scan.
        self.differences: dict[int, tuple[Latch | None, Latch, int]] = {}
        self._latches = {latch.variable: latch for latch in problem.latches}
        self._now = system.clock.next
        # A restart leads to a state that counts as a start, so it needs no wire.
        self._literals: dict[Term, int] = {system.restart: OFF}
        self._cases: dict[Term, dict[Linear, int]] = {}
        self._wires: dict[Hashable, int] = {}
        self._unfinished: deque[Callable[[], None]] = deque()
        self._thresholds: dict[Latch, dict[int, int]] = defaultdict(dict)
        self.goal = self._literal(problem.latches[0].variable)
        self.conditions = self.conjuncts(problem.assumed)
        while self._unfinished:
            self._unfinished.popleft()()
        for bits in self._thresholds.values():
            order = (self.gates.some(bits[low], -bits[high]) for low, high in pairwise(sorted(bits)))
            self.conditions.append(self.gates.every(*order))
        #: The ages that the problem itself asks about.
        self.tested = {moment: dict(ages) for moment, ages in self.ages.items()}

    def conjuncts(self, term: Term) -> list[int]:
        if term.head != "and":
            return [self._literal(term)]
        return list(dict.fromkeys(part for arg in term.args for part in self.conjuncts(arg)))

    def lead(self, later: Latch, earlier: Latch, scans: int) -> int:
        if later is earlier:
            return ON if scans <= 0 else OFF
        if later is self.clock and scans <= 0:
            return ON
        if earlier is self.clock or (
            later is not self.clock and later.variable.number > earlier.variable.number
        ):
            return -self.lead(earlier, later, 1 - scans)
        if (key := (later, earlier, scans)) not in self._wires:
            fact = f"(>= (- {later.variable.name} {earlier.variable.name}) {literal(scans)})"
            wire = self._wires[key] = self._relay(Relay(fact, (later, earlier)))
            self.differences[wire] = key
            choice, one, other = self.gates.choice, self.resets[later], self.resets[earlier]
            if_later = choice(other, ON if scans <= 0 else OFF, self.age(earlier, scans))
            if_not = wire if later is self.clock else choice(other, -self.age(later, 1 - scans), wire)
            self.next[wire] = choice(one, if_later, if_not)
        return self._wires[key]

    def age(self, moment: Latch, scans: int) -> int:
        """Whether this scan is at least so many after the moment."""
        if scans <= 0 or scans > LONGEST_RUN // self._system.site.period:
            return ON if scans <= 0 else OFF
        if scans not in self.ages[moment]:
            self.ages[moment][scans] = wire = self.gates.wire()
            self.differences[wire] = None, moment, scans
        return self.ages[moment][scans]

    def leads_for(self, literals: Iterable[int]) -> set[int]:
        """The leads that leave some time for this scan at which these ages and leads are all TRUE."""
        least: dict[tuple[Latch | None, Latch | None], int] = {}

        def note(later: Latch | None, earlier: Latch | None, scans: int) -> None:
            least[later, earlier] = max(scans, least.get((later, earlier), scans))

        note(None, self.clock, 0)
        for n in sorted(literals):
            one, other, scans = self.differences[abs(n)]
            note(*((one, other, scans) if n > 0 else (other, one, 1 - scans)))
        for ((later, now), before), ((also_now, earlier), after) in product([*least.items()], repeat=2):
            if now is None and also_now is None:
                note(later, earlier, before + after)
        return {self.lead(a, b, scans) for (a, b), scans in least.items() if a and b} - {ON}

    def _relay(self, relay: Relay) -> int:
        wire = self.gates.wire()
        self.state[wire] = relay
        return wire

    def _free(self, key: Hashable) -> int:
        if key not in self._wires:
            self._wires[key] = self.gates.wire()
        return self._wires[key]

    def _literal(self, term: Term) -> int:
        if term.value is not None:
            return ON if term.value else OFF
        if term not in self._literals:
            self._literals[term] = self._translated(term)
        return self._literals[term]

    def _translated(self, term: Term) -> int:
        gates, head = self.gates, term.head
        if latch := self._latches.get(term):
            wire = self._relay(Relay(term.name, (latch,), bool(latch.initial.value)))
            self._unfinished.append(lambda: self.next.update({wire: self._literal(latch.next)}))
            return wire
        if term.args and term.args[-1].sort == BOOL and head in ("not", "and", "or", "ite", "="):
            parts = [self._literal(arg) for arg in term.args]
            if head in ("and", "or"):
                return gates.every(*parts) if head == "and" else gates.some(*parts)
            return -parts[0] if head == "not" else gates.choice(*parts, *[-parts[1]] * (head == "="))
        order, _, zero = head.partition(" ")
        if term.args and term.args[0].sort == INT and zero in ("", "0") and order in ("=", *_ORDERS):
            sides = [_ZERO] * len(zero) + [self._linear(arg) for arg in term.args]
            orders = (">=", "<=") if order == "=" else (order,)
            return gates.every(*(self._compared(it, *pair) for it in orders for pair in pairwise(sides)))
        return gates.wire()

    def _compared(self, order: str, left: dict[Linear, int], right: dict[Linear, int]) -> int:
        sign, least = _ORDERS[order]
        cases = self._combined(left, right, sign, -sign)
        return self.gates.some(
            *(self.gates.every(when, self._at_least(form, least)) for form, when in cases.items())
        )

    def _at_least(self, form: Linear, least: int) -> int:
        parts, least = sorted(form[0], key=lambda part: part[0].number), least - form[1]
        if not parts:
            return ON if least <= 0 else OFF
        if parts[0][1] < 0:
            return -self._at_least((frozenset((term, -factor) for term, factor in parts), 0), 1 - least)
        (first, factor), latch = parts[0], self._latches.get(parts[-1][0])
        least_whole = -(-least // factor)
        if (
            len(parts) == 2
            and first is self._now
            and parts[1][1] == -factor
            and latch
            and self._is_timer(latch)
        ):
            return self.age(latch, least_whole)
        if len(parts) == 1 and latch and not latch.moment and latch.initial.value is not None:
            return self._threshold(latch, least_whole)
        return self._free((tuple(parts), least))

    def _threshold(self, latch: Latch, least: int) -> int:
        bits = self._thresholds[latch]

        def work_out() -> None:
            cases = []
            for form, when in self._linear(latch.next).items():
                is_own = form[0] == {(latch.variable, 1)}
                is_known = least - form[1] in bits or len(bits) < self.counted
                is_followed = not form[0] or (is_own and is_known)
                holds = self._at_least(form, least) if is_followed else self._free((form, least))
                cases.append(self.gates.every(when, holds))
            self.next[bits[least]] = self.gates.some(*cases)

        if latch.slot is not None:
            type = self._system.logic.program.variables[latch.slot].type
            if type.kind is Kind.INT and not type.low < least <= type.high:
                return ON if least <= type.low else OFF
        if least not in bits:
            fact = f"(>= {latch.variable.name} {literal(least)})"
            bits[least] = self._relay(Relay(fact, (latch,), (latch.initial.value or 0) >= least))
            self._unfinished.append(work_out)
        return bits[least]

    def _is_timer(self, latch: Latch) -> bool:
        if latch not in self.resets and latch.moment and latch.shown is not latch.variable:
            reset = self._reset(latch, latch.next)
            if reset is not None:
                self.resets[latch] = OFF
                self._unfinished.append(lambda: self.resets.update({latch: reset()}))
        return latch in self.resets

    def _reset(self, latch: Latch, value: Term) -> Callable[[], int] | None:
        """None unless every scan keeps the moment or sets it to the present."""
        pending, seen = [value], set()
        while pending:
            if (term := pending.pop()) not in seen and term is not self._now and term is not latch.variable:
                if term.head != "ite":
                    return None
                seen.add(term)
                pending += term.args[2:] if term.args[0] is self._system.restart else term.args[1:]
        return lambda: self._linear(value).get((frozenset({(self._now, 1)}), 0), OFF)

    def _linear(self, term: Term) -> dict[Linear, int]:
        """The sums that a number may equal, each with the literal that says when."""
        if term not in self._cases:
            cases = None if term is self._now else self._split(term)
            whole = {(frozenset({(term, 1)}), 0): ON}
            self._cases[term] = cases if cases and len(cases) <= _MOST_CASES else whole
        return self._cases[term]

    def _split(self, term: Term) -> dict[Linear, int] | None:
        gates, head, args = self.gates, term.head, term.args
        if term.value is not None:
            return {(frozenset(), int(term.value)): ON}
        if head == "ite":
            condition = self._literal(args[0])
            sides = [
                (when, side) for when, side in ((condition, args[1]), (-condition, args[2])) if when != OFF
            ]
            return self._gathered(
                (form, gates.every(when, also))
                for when, side in sides
                for form, also in self._linear(side).items()
            )
        if head in ("+", "-") and len(args) == 2:
            return self._combined(self._linear(args[0]), self._linear(args[1]), 1, 1 if head == "+" else -1)
        if head == "*" and args[1].value is not None:
            return self._combined(self._linear(args[0]), _ZERO, int(args[1].value), 0)
        return None

    def _combined(
        self, left: dict[Linear, int], right: dict[Linear, int], m: int, n: int
    ) -> dict[Linear, int]:
        """m times `left`, plus n times `right`."""

        def added(one: Linear, other: Linear) -> Linear:
            factors: dict[Term, int] = defaultdict(int)
            for form, times in ((one, m), (other, n)):
                for term, factor in form[0]:
                    factors[term] += factor * times
            return frozenset(part for part in factors.items() if part[1]), m * one[1] + n * other[1]

        pairs = product(left.items(), right.items())
        return self._gathered((added(a, b), self.gates.every(when, also)) for (a, when), (b, also) in pairs)

    def _gathered(self, cases: Iterable[tuple[Linear, int]]) -> dict[Linear, int]:
        found: dict[Linear, int] = {}
        for form, when in cases:
            if when != OFF:
                found[form] = self.gates.some(found.get(form, OFF), when)
        return found
