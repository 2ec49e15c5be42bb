"""Infers an inductive invariant over given predicates, by property-directed reachability (IC3).

Frame k holds clauses that are true in the first k scans of every run. A state that could lead to the goal is
either excluded by a new clause or traced back to the start. When two frames agree, they are an invariant.
"""

from __future__ import annotations

from collections.abc import Sequence

from wayside.proof.problem import SlicedProblem, at, starts, steps
from wayside.proof.solver import Deadline
from wayside.proof.system import Latch

#: A conjunction of predicates, each by its number from 1, and negative where it is false.
Cube = frozenset[int]

_GOAL: Cube = frozenset({1})


def infer_invariant(
    problem: SlicedProblem, latches: Sequence[Latch], facts: Sequence[str], deadline: Deadline
) -> str | int:
    """An invariant that excludes the goal, or the length of a run that these facts cannot exclude."""
    return _Frames(problem, latches, facts, deadline).search()


class _Frames:
    def __init__(
        self, problem: SlicedProblem, latches: Sequence[Latch], facts: Sequence[str], deadline: Deadline
    ) -> None:
        self.facts = facts
        self.names = [f"p{n}" for n in range(1, len(facts) + 1)]
        self.solver = solver = problem.solver(deadline)
        solver.send(problem.state(latches, 0) + "(declare-const frame0 Bool)" + _named("p", facts, 0))
        solver.send(f"(assert (=> frame0 (and true {' '.join(map(starts, latches))})))")
        solver.check(["frame0"])
        self.start = self.state()
        solver.send(problem.state(latches, 1) + problem.scan(latches, 0) + _named("q", facts, 1))
        equations = " ".join(steps(latch, 0) for latch in latches)
        solver.send(f"(assert (and {at(0, problem.assumed.name)} {equations}))")
        #: The cubes whose last frame is this one. A frame also excludes those of every later one.
        self.excluded: list[set[Cube]] = [set()]

    def search(self) -> str | int:
        self.add_frame()
        while True:
            top = len(self.excluded) - 1
            if not self.block(top):
                return top
            self.add_frame()
            for frame in range(1, top + 1):
                for cube in sorted(self.excluded[frame], key=sorted):
                    if (
                        cube in self.excluded[frame]
                        and not self.reaches(cube, frame + 1, want_state=False)[0]
                    ):
                        self.exclude(cube, frame + 1)
                if not self.excluded[frame]:
                    cubes = [cube for later in self.excluded[frame:] for cube in later]
                    return f"(and true {' '.join(self.clause(cube) for cube in cubes)})"

    def add_frame(self) -> None:
        new = len(self.excluded)
        self.solver.send(f"(declare-const frame{new} Bool)(assert (=> frame{new - 1} frame{new}))")
        self.excluded.append(set())

    def block(self, top: int) -> bool:
        """Exclude the goal from frame `top`. False if it can be traced back to the start instead."""
        obligations = [_GOAL]
        while obligations:
            cube, frame = obligations[-1], top - len(obligations) + 1
            reached, found = self.reaches(cube, frame)
            if reached and (frame == 1 or found == self.start):
                return False
            if reached:
                obligations.append(found)
                continue
            cube = self.generalised(found, frame)
            while frame < top and not self.reaches(cube, frame + 1, want_state=False)[0]:
                frame += 1
            self.exclude(cube, frame)
            obligations.pop()
        return True

    def reaches(self, cube: Cube, frame: int, want_state: bool = True) -> tuple[bool, Cube]:
        """Whether a state outside `cube`, in the frame before, steps into it.

        Gives that state, or else the part of `cube` that is enough to rule the step out.
        """
        solver, ordered = self.solver, sorted(cube, key=abs)
        solver.send(f"(push)(assert (or {' '.join(_literal('p', -n) for n in ordered)}))")
        reached = solver.check([f"frame{frame - 1}", *(_literal("q", n) for n in ordered)])
        if reached:
            found = self.state() if want_state else cube
        else:
            core = solver.core()
            found = frozenset(n for n in cube if _literal("q", n) in core)
            if found <= self.start:
                found |= {min(cube - self.start, key=abs)}
        solver.send("(pop)")
        return reached, found

    def generalised(self, cube: Cube, frame: int) -> Cube:
        # Comparisons come last among the facts, and go first: clauses over relays carry further.
        for n in sorted(cube, key=abs, reverse=True):
            if n in cube and not (smaller := cube - {n}) <= self.start:
                reached, found = self.reaches(smaller, frame, want_state=False)
                cube = cube if reached else found
        return cube

    def exclude(self, cube: Cube, frame: int) -> None:
        for earlier in self.excluded[: frame + 1]:
            earlier -= {other for other in earlier if cube <= other}
        self.excluded[frame].add(cube)
        self.solver.send(f"(assert (or (not frame{frame}) {' '.join(_literal('p', -n) for n in cube)}))")

    def state(self) -> Cube:
        return frozenset(n if holds else -n for n, holds in enumerate(self.solver.values(self.names), 1))

    def clause(self, cube: Cube) -> str:
        return f"(or {' '.join(self.facts[-n - 1] if n < 0 else f'(not {self.facts[n - 1]})' for n in cube)})"


def _literal(prefix: str, n: int) -> str:
    return f"{prefix}{n}" if n > 0 else f"(not {prefix}{-n})"


def _named(prefix: str, facts: Sequence[str], step: int) -> str:
    named = (
        f"(declare-const {prefix}{n} Bool)(assert (= {prefix}{n} {fact}))" for n, fact in enumerate(facts, 1)
    )
    return at(step, "".join(named))
