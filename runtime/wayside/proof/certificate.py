"""The last word on every proof: a plain check of the invariant, which trusts nothing that found it."""

from __future__ import annotations

from collections.abc import Sequence

from wayside.proof.problem import SlicedProblem, at, starts, steps
from wayside.proof.solver import Deadline
from wayside.proof.system import Latch


def certifies(problem: SlicedProblem, latches: Sequence[Latch], invariant: str, deadline: Deadline) -> bool:
    """Whether `invariant` holds at the start, is kept by every scan, and excludes the goal.

    State other than `latches` may hold anything.
    """
    solver = problem.solver(deadline)

    def impossible(*claims: str) -> bool:
        solver.send(f"(push)(assert (and true {' '.join(claims)}))")
        possible = solver.check()
        solver.send("(pop)")
        return not possible

    before, after = at(0, invariant), at(1, invariant)
    solver.send(problem.state(latches, 0))
    if not impossible(*map(starts, latches), f"(not {before})"):
        return False
    if not impossible(before, at(0, problem.latches[0].variable.name)):
        return False
    solver.send(problem.state(latches, 1) + problem.scan(latches, 0))
    scan = [at(0, problem.assumed.name), *(steps(latch, 0) for latch in latches)]
    return impossible(before, *scan, f"(not {after})")
