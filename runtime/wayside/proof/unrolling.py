"""Looks for a run of a given length that reaches the goal, and says which state rules one out."""

from __future__ import annotations

from collections.abc import Sequence

from wayside.proof.problem import SlicedProblem, at, starts, steps
from wayside.proof.runs import Run, RunStep
from wayside.proof.solver import Deadline
from wayside.proof.system import Latch


class Unrolling:
    def __init__(self, problem: SlicedProblem, deadline: Deadline) -> None:
        self._problem = problem
        self.solver = problem.solver(deadline)
        self._length = 0
        # A latch follows the logic only while its switch is assumed.
        self._switches = {latch: f"use{n}" for n, latch in enumerate(problem.latches)}
        self.solver.send(problem.state(problem.latches, 0))
        self.solver.send(
            "".join(
                f"(declare-const {s} Bool)(assert (=> {s} {starts(latch)}))"
                for latch, s in self._switches.items()
            )
        )

    def run(self, length: int) -> Run | None:
        """A run whose last scan reaches the goal."""
        if not self._possible(length, self._problem.latches):
            return None
        return tuple(self._scan(step) for step in range(length))

    def needed(self, length: int, visible: Sequence[Latch]) -> list[Latch]:
        """When there is no such run: a few more latches that, with `visible`, are enough to show that."""
        others = [latch for latch in self._problem.latches if latch not in visible]
        if not self._possible(length, visible):
            return []
        self._possible(length, self._problem.latches)
        others = self._in_core(others)
        for latch in others[::-1]:
            rest = [other for other in others if other is not latch]
            if latch in others and not self._possible(length, [*visible, *rest]):
                others = self._in_core(rest)
        return others

    def _in_core(self, latches: list[Latch]) -> list[Latch]:
        core = self.solver.core()
        return [latch for latch in latches if self._switches[latch] in core]

    def _possible(self, length: int, latches: Sequence[Latch]) -> bool:
        problem = self._problem
        for step in range(self._length, length):
            self.solver.send(problem.state(problem.latches, step + 1) + problem.scan(problem.latches, step))
            equations = "".join(
                f"(assert (=> {s} {steps(latch, step)}))" for latch, s in self._switches.items()
            )
            assumed = at(step, problem.assumed.name)
            self.solver.send(f"{equations}(declare-const scan{step} Bool)(assert (=> scan{step} {assumed}))")
        self._length = max(self._length, length)
        goal = at(length, problem.latches[0].variable.name)
        return self.solver.check(
            [goal, *(f"scan{n}" for n in range(length)), *map(self._switches.__getitem__, latches)]
        )

    def _scan(self, step: int) -> RunStep:
        system, inputs = self._problem.system, self._problem.inputs
        variables = system.logic.program.variables
        missed, *values = self.solver.values(
            [at(step, term.name) for term in (system.missed, *inputs.values())]
        )
        restart = system.restart.value is None and bool(
            self.solver.values([at(step, system.restart.name)])[0]
        )
        sets = {
            slot: system.arithmetic.raw(v, variables[slot].type)
            for slot, v in zip(inputs, values, strict=True)
            if slot not in system.given or self.solver.values([at(step, system.given[slot].name)])[0]
        }
        return RunStep(sets, 0 if restart or not step else int(missed), missed=True, restart=restart)
