"""One question about a system, sliced to what it depends on and written out for the solver."""

from __future__ import annotations

import heapq
import math
import sys
from collections.abc import Callable, Iterable, Sequence

from wayside.proof.arithmetic import WIDENED
from wayside.proof.solver import Deadline, Solver
from wayside.proof.system import Latch, System
from wayside.proof.terms import BOOL, STEP, Term

#: The size of a slice that has all of the logic but its reals. Each test of a real may go either way.
ALL_BUT_REALS = sys.maxsize


class SlicedProblem:
    """Can `goal` hold in some scan of a run in whose every scan `assumed` holds?

    With a `size`, only that many terms are kept, the nearest to the goal first. Those at the `edge` of what
    is kept stand for any value. `latches[0]` is TRUE just after a scan that reaches the goal.
    """

    def __init__(self, system: System, goal: Term, assumed: Term, size: int | None = None) -> None:
        self.system, self.assumed = system, assumed
        reached = system.terms.variable(BOOL)
        # With the clock come the gap and the restart.
        kept = _nearest(system, [system.clock.variable], None, _by_depth)
        kept |= _nearest(system, [goal, assumed], size, _by_depth)
        if size is not None:
            kept |= _nearest(system, [goal, assumed], size, _by_program_order)
        parts = (goal, assumed, *(part for term in kept for part in _inner(system, term)))
        rim = {part for part in parts if part.value is None} - kept
        self.edge = {term for term in rim if _inner(system, term)}
        known = kept | rim
        self.terms = sorted(known - self.edge, key=lambda term: term.number)
        self.latches = [Latch(reached, system.terms.false, goal, reached)]
        self.latches += [system.latches[term] for term in self.terms if term in system.latches]
        self.inputs = {slot: term for slot, term in system.inputs.items() if term in known}
        self.left_open = sorted({system.arithmetic.open[t] for t in known if t in system.arithmetic.open})

    def solver(self, deadline: Deadline) -> Solver:
        rounds = any(term.head.endswith("RNE") and term.head != WIDENED for term in self.terms)
        return Solver(deadline, afresh=rounds)

    def is_free(self, term: Term) -> bool:
        return term.is_variable or term in self.edge

    def parts(self, roots: Iterable[Term]) -> list[Term]:
        """What the roots are made of, each after its arguments, without the constants."""
        found: set[Term] = set()
        pending = list(roots)
        while pending:
            if (term := pending.pop()).value is None and term not in found:
                found.add(term)
                pending += () if term in self.edge else term.args
        return sorted(found, key=lambda term: term.number)

    def state(self, latches: Sequence[Latch], step: int) -> str:
        return at(step, "".join(latch.variable.declaration() for latch in latches))

    def scan(self, latches: Sequence[Latch], step: int) -> str:
        """Defines the next values of `latches`, which are already declared. Any other state is left free."""
        declared = {latch.variable for latch in latches}
        terms = self.parts([self.assumed, *(latch.next for latch in latches)])
        lines = [t.declaration() if self.is_free(t) else t.definition() for t in terms if t not in declared]
        return at(step, "".join(lines))


def _inner(system: System, term: Term) -> tuple[Term, ...]:
    latch = system.latches.get(term)
    return (system.next_of(latch),) if latch else term.args


def _by_depth(term: Term, depth: int) -> int:
    return depth


def _by_program_order(term: Term, depth: int) -> int:
    """What was computed last comes first: the block that drives an output, before all that feeds it."""
    return -term.number


def _nearest(
    system: System, roots: list[Term], size: int | None, distance: Callable[[Term, int], int]
) -> set[Term]:
    pending = [(-math.inf, number, 0, root) for number, root in enumerate(roots, -len(roots))]
    seen, kept = set(roots), set[Term]()
    while pending and (size is None or len(kept) < size):
        *_, depth, term = heapq.heappop(pending)
        # A part of the logic leaves sums of REALs free, which cost the solver far more than they tell it.
        if term.value is None and not (size and term.head.startswith("fp.")):
            kept.add(term)
            for part in _inner(system, term):
                if part not in seen:
                    seen.add(part)
                    heapq.heappush(pending, (distance(part, depth + 1), part.number, depth + 1, part))
    return kept


def at(step: int, text: str) -> str:
    return text.replace(STEP, f"_{step}")


def starts(latch: Latch) -> str:
    return at(0, f"(= {latch.variable.name} {latch.initial.name})")


def steps(latch: Latch, step: int) -> str:
    return f"(= {at(step + 1, latch.variable.name)} {at(step, latch.next.name)})"
