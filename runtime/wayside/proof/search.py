"""Decides one question about the logic, trying the cheap ways first."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

from wayside.engine.build import CompiledLogic
from wayside.proof.certificate import certifies
from wayside.proof.induction import infer_invariant
from wayside.proof.predicates import LEVELS, constants_near, predicates
from wayside.proof.problem import ALL_BUT_REALS, SlicedProblem
from wayside.proof.runs import Run, RunPlayer, shortened
from wayside.proof.solver import Deadline, GaveUp
from wayside.proof.spacer import spacer_invariant
from wayside.proof.system import Latch, System
from wayside.proof.terms import BOOL, FLOAT, Term
from wayside.proof.tokens import exclusive_steps
from wayside.proof.trials import Trials
from wayside.proof.unrolling import Unrolling
from wayside.site import Site

_SHORTENING_SECONDS = 10.0
_DEEPEST_UNROLLING = 64
_FEW_LATCHES = 16
# Most rules rest on the few gates nearest to them, so these many terms are tried before all.
_SIZES = (100, 400, 1600, ALL_BUT_REALS)
_QUICK_SIZE = 400

#: The goal and what is assumed, as terms of a system.
Question = Callable[[System], tuple[Term, Term]]


@dataclass(frozen=True)
class SearchResult:
    """The goal can `never` be reached, or `run` reaches it, or neither is known, for this `reason`."""

    never: bool = False
    run: Run | None = None
    reason: str = ""
    retained: bool = False


class Search:
    def __init__(self, site: Site, logic: CompiledLogic) -> None:
        self.site, self.logic = site, logic
        self.rough = System(site, logic, exact=False)

    @cached_property
    def exact(self) -> System:
        return System(self.site, self.logic, exact=True)

    def never(self, question: Question, deadline: Deadline) -> bool:
        """A quick attempt to show that the goal is never reached."""
        with suppress(GaveUp):
            return (
                _Attempt(SlicedProblem(self.rough, *question(self.rough), _QUICK_SIZE), None).refine(deadline)
                is True
            )
        return False

    @cached_property
    def loose(self) -> System:
        return System(self.site, self.logic, exact=False, loose=True)

    def constants_needed(self, question: Question, deadline: Deadline) -> list[int]:
        """For a goal that is never reached: the variables that nothing assigns, and that this rests on.

        One is left out only once the goal is shown to be out of reach whatever that variable holds.
        """
        if not self.rough.unassigned:
            return []
        system, variables = self.loose, self.logic.program.variables
        goal, assumed = question(system)
        cone = set(SlicedProblem(system, goal, assumed).terms)
        needed = sorted(slot for slot, term in system.unassigned.items() if term in cone)

        def are_enough(slots: list[int]) -> bool:
            initial = {slot: system.arithmetic.constant(variables[slot].initial) for slot in slots}
            same = (system.terms.apply(BOOL, "=", system.unassigned[s], initial[s]) for s in slots)
            known = system.terms.and_(assumed, *same)
            for size in (*_SIZES, None):
                attempt = _Attempt(SlicedProblem(system, goal, known, size), None)
                if attempt.settle(attempt.refine, deadline.share(0.2)):
                    return True
                if not attempt.problem.edge:
                    break
            return False

        count = len(needed)
        while count:
            for first in reversed(range(0, len(needed), count)):
                if deadline.left > 0 and are_enough(rest := needed[:first] + needed[first + count :]):
                    needed = rest
            count = min(count // 2, len(needed))
        return needed

    def _by_shape_of_charts(self, question: Question, deadline: Deadline) -> SearchResult | None:
        """A proof that may take for granted which steps exclude each other."""
        program, terms = self.logic.program, self.rough.terms
        if not any(instance.charts for instance in program.instances):
            return None
        goal, assumed = question(self.rough)
        with suppress(GaveUp):
            known, steps = exclusive_steps(SlicedProblem(self.rough, goal, assumed), deadline)
            attempt = _Attempt(SlicedProblem(self.rough, goal, terms.and_(assumed, known)), None)
            if steps and attempt.refine(deadline):
                return self._proved(attempt, steps)
        return None

    def _proved(self, attempt: _Attempt, also: Sequence[Latch] = ()) -> SearchResult:
        """`also` is the state that the attempt was told about."""
        variables = self.logic.program.variables
        limited = [it for it in attempt.problem.latches if it.variable.sort == FLOAT and it.variable.facts]
        slots = [latch.slot for latch in (*attempt.visible, *limited, *also) if latch.slot is not None]
        return SearchResult(never=True, retained=any(variables[slot].retain for slot in slots))

    def decide(
        self, question: Question, player: RunPlayer, deadline: Deadline, thorough: bool = True
    ) -> SearchResult:
        if by_shape := self._by_shape_of_charts(question, deadline.share(0.4)):
            return by_shape
        found: Run | bool | None = None
        nearest: list[int] = []
        for size in (*_SIZES, None):
            attempt = _Attempt(SlicedProblem(self.rough, *question(self.rough), size), player)
            nearest += attempt.problem.inputs
            if not attempt.problem.edge or (found := attempt.settle(attempt.refine, deadline.share(0.1))):
                break
        found = (
            found
            or attempt.settle(attempt.refine, deadline.share(0.4))
            or attempt.try_runs(nearest, deadline.share(0.3))
        )
        if not found and thorough and deadline.left > 0:
            if attempt.problem.left_open or attempt.misled:
                goal, assumed = question(self.exact)
                if player.rule:  # a scan that faults judges no rule
                    assumed = self.exact.terms.and_(assumed, self.exact.terms.not_(self.exact.faults))
                attempt = _Attempt(SlicedProblem(self.exact, goal, assumed), player)
                found = attempt.settle(attempt.refine, deadline.share(0.5))
            for method, share in ((attempt.spacer, 0.6), (attempt.unroll, 1.0)):
                if not found and not attempt.misled:
                    found = attempt.settle(method, deadline.share(share))
        if isinstance(found, tuple):
            for run in (shortened(player, found, Deadline(min(deadline.left, _SHORTENING_SECONDS))), found):
                if player.confirms(run):
                    return SearchResult(run=run)
        if found is True:
            return self._proved(attempt)
        if attempt.misled and attempt.problem.left_open:
            what = " and ".join(attempt.problem.left_open[:2])
            return SearchResult(reason=f"it depends on what the prover does not model: {what}")
        why = "out of time" if deadline.left < 0.1 else "every method was tried"
        return SearchResult(reason=f"{why}: neither an invariant nor a counterexample was found")


class _Attempt:
    """Each method gives True for a certified proof, a run that really reaches the goal, or None."""

    def __init__(self, problem: SlicedProblem, player: RunPlayer | None) -> None:
        self.problem, self.player = problem, player
        self.visible = [problem.latches[0], problem.system.clock]
        #: The model has a run that the real logic has not, so nothing can be proved on it.
        self.misled = False
        self._unrolling: Unrolling | None = None

    @cached_property
    def near(self) -> dict[Term, set[int | float]]:
        return constants_near(self.problem)

    def settle(
        self, method: Callable[[Deadline], Run | bool | None], deadline: Deadline
    ) -> Run | bool | None:
        try:
            return method(deadline)
        except GaveUp:
            self._unrolling = None
            return None

    def refine(self, deadline: Deadline) -> Run | bool | None:
        """Start with all state unknown, timers included, and take in only what rules out a false run."""
        level = 0
        while level < LEVELS:
            facts = predicates(self.problem, self.visible, self.near if len(self.visible) > 2 else {}, level)
            found = infer_invariant(self.problem, self.visible, facts, deadline)
            if isinstance(found, str):
                return certifies(self.problem, self.visible, found, deadline) or None
            unrolling = self._unrolled(deadline)
            if run := unrolling.run(found):
                return self._real(run, deadline)
            more = unrolling.needed(found, self.visible)
            if not more and level == LEVELS - 1 and len(self.problem.latches) <= _FEW_LATCHES:
                more = [latch for latch in self.problem.latches if latch not in self.visible]
            self.visible += more
            level += not more
        return None

    def try_runs(self, nearest: list[int], deadline: Deadline) -> Run | None:
        for run in Trials(self.problem, self.near, nearest).runs():
            if deadline.left <= 0:
                break
            if self.player and (found := self.player.cut(run, deadline.share(0.15))):
                return found
        return None

    def spacer(self, deadline: Deadline) -> bool | None:
        for latches in (self.visible, self.problem.latches):
            if invariant := spacer_invariant(self.problem, latches, deadline):
                self.visible = latches
                return certifies(self.problem, latches, invariant, deadline) or None
        return None

    def unroll(self, deadline: Deadline) -> Run | None:
        for length in range(1, _DEEPEST_UNROLLING + 1):
            if run := self._unrolled(deadline).run(length):
                return self._real(run, deadline)
        return None

    def _unrolled(self, deadline: Deadline) -> Unrolling:
        self._unrolling = self._unrolling or Unrolling(self.problem, deadline)
        self._unrolling.solver.deadline = deadline
        return self._unrolling

    def _real(self, run: Run, deadline: Deadline) -> Run | None:
        found = self.player.cut(run, deadline) if self.player else None
        self.misled = found is None
        return found
