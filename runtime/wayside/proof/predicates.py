"""The facts that an invariant may be built from: the relays, and comparisons of timers and numbers."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations, islice, permutations, product

from wayside.lang.types import Kind
from wayside.proof.problem import SlicedProblem
from wayside.proof.system import Latch
from wayside.proof.terms import BOOL, FLOAT, INT, Term, literal

#: Each level adds facts to the one before.
LEVELS = 3
_MOST_CONSTANTS = 24
_MOST_RATES = 200


def constants_near(problem: SlicedProblem) -> dict[Term, set[int | float]]:
    """For each variable, the constants that it is compared with, or that are stored in it."""
    system = problem.system
    leaves: dict[Term, frozenset[Term]] = {system.now: frozenset()}

    def leaves_of(term: Term) -> frozenset[Term]:
        if term not in leaves:
            inner = term.args[1:] if term.head == "ite" else term.args
            if term.head in ("*", "mod", "div"):  # a scale is no threshold
                inner = tuple(arg for arg in inner if arg.value is None)
            leaves[term] = (
                frozenset().union(*map(leaves_of, inner))
                if inner and term not in problem.edge
                else frozenset({term})
            )
        return leaves[term]

    groups = [
        term.args for term in problem.terms if term.sort == BOOL and term.args and term.args[0].sort != BOOL
    ]
    groups += [(latch.variable, latch.initial, latch.next) for latch in problem.latches if not latch.moment]
    near: dict[Term, set[int | float]] = defaultdict(set)
    for group in groups:
        if group[0].sort != BOOL:
            together = frozenset().union(*map(leaves_of, group))
            constants = {term.value for term in together if term.value is not None}
            for term in together:
                if term.is_variable:
                    near[term] |= constants
    return near


def predicates(
    problem: SlicedProblem, latches: Sequence[Latch], near: dict[Term, set[int | float]], level: int
) -> list[str]:
    """The first is the goal's own latch."""
    flags = [latch.variable.name for latch in latches if latch.variable.sort == BOOL]
    clock = problem.system.clock
    moments = [latch for latch in latches if latch.moment and latch is not clock]
    numbers = [latch for latch in latches if not latch.moment and latch.variable.sort != BOOL]
    found = [f"(<= 0 {clock.variable.name})", *_of_times(problem, moments, numbers, near, level)]
    found += _of_numbers(numbers, near, level)
    if level > 1:
        found += islice(_of_rates(problem, moments, numbers, near), _MOST_RATES)
    return list(dict.fromkeys([*flags, *found]))


def shown(latch: Latch) -> str:
    """The latch's value in terms of its variable alone."""
    return (
        latch.variable.name
        if latch.shown is latch.variable
        else f"(* {latch.variable.name} {latch.shown.args[1].name})"
    )


def _of_times(
    problem: SlicedProblem,
    moments: list[Latch],
    numbers: list[Latch],
    near: dict[Term, set[int | float]],
    level: int,
) -> Iterator[str]:
    variables = problem.system.logic.program.variables
    now = shown(problem.system.clock)
    own = {abs(int(c)) for latch in moments for c in near.get(latch.variable, ()) if abs(c) < 2**62}
    lengths = sorted({0, *own})[:_MOST_CONSTANTS]
    if level > 1:
        sums = {a + b for a in lengths for b in lengths} | {abs(a - b) for a in lengths for b in lengths}
        lengths += sorted(sums - {*lengths})[:_MOST_CONSTANTS]
    presets = [n for n in numbers if n.slot is not None and variables[n.slot].type.kind is Kind.TIME]
    for latch in moments:
        for limit in (*map(str, lengths), *map(shown, presets)):
            yield f"(>= (- {now} {shown(latch)}) {limit})"
        if level:
            yield f"(> {now} {shown(latch)})"
    for later, earlier in permutations(moments, 2):
        for length in lengths if level else (0,):
            yield f"(>= (- {shown(later)} {shown(earlier)}) {length})"


def _of_rates(
    problem: SlicedProblem, moments: list[Latch], numbers: list[Latch], near: dict[Term, set[int | float]]
) -> Iterator[str]:
    """A count of scans, or of a timer's ticks, can have got only so far in the time since some moment."""
    clock = problem.system.clock
    ticks = {int(c) for latch in moments for c in near.get(latch.variable, ()) if 0 < c < 2**62}
    for tick, counter in product((problem.system.site.period, *sorted(ticks)), numbers):
        strides = sorted(c for c in near.get(counter.variable, ()) if c > 0 and isinstance(c, int))[:1]
        for stride, (later, earlier) in product(strides, permutations([clock, *moments], 2)):
            for first in () if earlier is clock else (0, stride):
                passed = f"(* {stride} (- {shown(later)} {shown(earlier)}))"
                yield f"(>= {passed} (* {tick} (- {shown(counter)} {first})))"


def _of_numbers(numbers: list[Latch], near: dict[Term, set[int | float]], level: int) -> Iterator[str]:
    for latch in numbers:
        name, sort = shown(latch), latch.variable.sort
        related = [other for other in numbers if other.variable.sort == sort] if level else [latch]
        constants = {
            c
            for other in related
            for c in near.get(other.variable, ())
            if isinstance(c, float) == (sort == FLOAT)
        }
        for constant in sorted(constants, key=abs)[: _MOST_CONSTANTS * (level + 1)]:
            for order in ("fp.leq", "fp.geq") if sort == FLOAT else ("<=", ">="):
                yield f"({order} {name} {literal(constant)})"
        if level and sort != FLOAT:
            yield f"(= (mod {name} 2) 0)"
    for a, b in combinations(numbers if level else (), 2):
        if a.variable.sort == b.variable.sort:
            for order in ("fp.leq", "fp.geq") if a.variable.sort == FLOAT else ("<=", ">="):
                yield f"({order} {shown(a)} {shown(b)})"
        if level > 1 and a.variable.sort == b.variable.sort == INT:
            # Two counters that go up together, each by its own step.
            strides = ([c for c in sorted(near.get(n.variable, ())) if 0 < c <= 100][:3] for n in (a, b))
            for p, q in product(*strides):
                counted = (f"(* {k} (- {shown(n)} {n.initial.name}))" for k, n in ((q, a), (p, b)))
                yield f"(= {' '.join(counted)})"
