"""That two steps of a chart are never active together, where the chart's shape suggests it.

A search would have to learn this pair by pair, which takes too long beyond a dozen steps. So it is guessed
from the outline, and checked for each network of steps. It fails where both of two alternatives can be taken.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations

from wayside.proof.certificate import certifies
from wayside.proof.problem import SlicedProblem
from wayside.proof.solver import Deadline
from wayside.proof.system import Latch, System
from wayside.proof.terms import Term, Terms

#: The steps of one branch share their set of companions. Each branch has that set, and its steps by number.
_Branches = dict[int, dict[int, Latch]]


def exclusive_steps(problem: SlicedProblem, deadline: Deadline) -> tuple[Term, list[Latch]]:
    """What holds before every scan of every run, and the steps in `problem` that this is about."""
    system, terms = problem.system, problem.system.terms
    facts, used = [], []
    for branches in _networks(problem):
        latches = [latch for steps in branches.values() for latch in steps.values()]
        first = _exclusion(terms, branches, {it.variable: it.initial for it in latches})
        before = _exclusion(terms, branches, {it.variable: it.variable for it in latches})
        after = _exclusion(terms, branches, {it.variable: system.next_of(it) for it in latches})
        if _never(system, terms.or_(terms.not_(first), terms.and_(before, terms.not_(after))), deadline):
            facts.append(before)
            used += latches
    return terms.and_(*facts), used


def _networks(problem: SlicedProblem) -> Iterator[_Branches]:
    program = problem.system.logic.program
    latches = {program.variables[it.slot].name: it for it in problem.latches if it.slot is not None}
    for name, chart in ((it.name, chart) for it in program.instances for chart in it.charts):
        for network in chart.networks:
            branches: _Branches = defaultdict(dict)
            for number, step in enumerate(chart.steps):
                if network >> number & 1 and (latch := latches.get(f"{name}.{step}.{chart.token}")):
                    branches[chart.together[number]][number] = latch
            if branches:
                yield branches


def _exclusion(terms: Terms, branches: _Branches, values: dict[Term, Term]) -> Term:
    clashes, occupied = [], {}
    for companions, steps in branches.items():
        earlier = terms.false
        for latch in steps.values():
            clashes.append(terms.and_(earlier, values[latch.variable]))
            earlier = terms.or_(earlier, values[latch.variable])
        occupied[companions] = earlier
    for one, other in combinations(branches, 2):
        if not one >> min(branches[other]) & 1:
            clashes.append(terms.and_(occupied[one], occupied[other]))
    return terms.not_(terms.or_(*clashes))


def _never(system: System, goal: Term, deadline: Deadline) -> bool:
    """Whether no state at all, reachable or not, meets the goal."""
    problem = SlicedProblem(system, goal, system.terms.true)
    reached = problem.latches[0]
    return certifies(problem, [reached], f"(not {reached.variable.name})", deadline)
