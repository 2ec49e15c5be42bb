"""A network of AND gates, and a solver for questions about it.

A *literal* is the number of a wire, and negative for its inverse. Wire 1 is always TRUE.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import cache
from typing import Any

import z3

from wayside.proof.solver import Deadline, GaveUp

ON, OFF = 1, -1

#: Whether a literal is TRUE.
Values = Callable[[int], bool]
#: `(a, b, least)` says that `a - b >= least`, of two integers that go by their numbers.
Difference = tuple[int, int, int]


class AndGates:
    """Two gates with the same arguments are one. A wire that is no gate's output is free."""

    def __init__(self) -> None:
        self.count = ON
        self.arguments: dict[int, tuple[int, ...]] = {ON: ()}
        self._made: dict[tuple[int, ...], int] = {}

    def wire(self) -> int:
        self.count += 1
        return self.count

    def every(self, *literals: int) -> int:
        kept = set(literals) - {ON}
        if OFF in kept or any(-literal in kept for literal in kept):
            return OFF
        if len(kept) < 2:
            return kept.pop() if kept else ON
        if (key := tuple(sorted(kept, key=abs))) not in self._made:
            self._made[key] = self.wire()
            self.arguments[self.count] = key
        return self._made[key]

    def some(self, *literals: int) -> int:
        return -self.every(*(-literal for literal in literals))

    def choice(self, condition: int, yes: int, no: int) -> int:
        return yes if yes == no else self.some(self.every(condition, yes), self.every(-condition, no))

    def cone(self, literals: Iterable[int]) -> set[int]:
        """Their wires, and all that those are made of."""
        found: set[int] = set()
        pending = list(literals)
        while pending:
            if (wire := abs(pending.pop())) not in found:
                found.add(wire)
                pending += self.arguments.get(wire, ())
        return found

    def evaluated(self, free: Values) -> Values:
        """Every literal's value, given those of the free wires."""
        known: dict[int, bool] = {}
        arguments = self.arguments

        def value(literal: int) -> bool:
            if (found := known.get(literal)) is None:
                wire = abs(literal)
                on = all(map(value, arguments[wire])) if wire in arguments else free(wire)
                known[wire], known[-wire] = on, not on
                return known[literal]
            return found

        return value

    def causes(self, literals: Iterable[int], value: Values, cost: Callable[[int], int]) -> set[int]:
        """A few of the free wires, as literals that are TRUE, that are enough to make `literals` TRUE."""
        pending = list(literals)
        seen, found, arguments = set(pending), set(), self.arguments
        while pending:
            literal = pending.pop()
            if abs(literal) not in arguments:
                found.add(literal)
                continue
            needed: Sequence[int] = arguments[abs(literal)]
            if literal < 0:
                if any(-part in seen for part in needed):
                    continue
                needed = [-next(part for part in sorted(needed, key=cost) if not value(part))]
            pending += (part for part in needed if part not in seen)
            seen.update(needed)
        return found


def difference_solver() -> z3.Solver:
    """For BOOLs and for bounds on the differences of integers, which it decides as paths in a graph."""
    solver = z3.SimpleSolver(ctx=z3.Context())  # In a context that is shared, each answer is slow to read.
    solver.set("arith.solver", 1)
    solver.set("relevancy", 0)
    return solver


class GateSolver:
    """Holds only the gates that its clauses and questions have named. It gives up at the `deadline`.

    `meaning` says which difference a free wire stands for, if any.
    """

    def __init__(
        self, gates: AndGates, meaning: Callable[[int], Difference | None], deadline: Deadline
    ) -> None:
        self._gates, self._meaning, self._deadline = gates, meaning, deadline
        self._solver = difference_solver()
        self._context = self._solver.ctx
        self._solver.set("max_conflicts", 100_000)
        self._both = self._context.ref(), self._solver.solver
        self._asts: dict[int, Any] = {}
        self._literals: dict[int, int] = {}
        self._sort = z3.BoolSort(self._context)
        self.add([ON])

    def add(self, clause: Sequence[int]) -> None:
        context, solver = self._both
        z3.Z3_solver_assert(context, solver, z3.Z3_mk_or(context, len(clause), self._array(clause)))

    def order(self, smaller: int, greater: int) -> None:
        """Of two integers, by their numbers."""
        self._solver.add(self._number(greater) - self._number(smaller) >= 0)

    def possible(self, literals: Sequence[int]) -> bool:
        if self._deadline.left <= 0:
            raise GaveUp
        answer = z3.Z3_solver_check_assumptions(*self._both, len(literals), self._array(literals))
        if answer == z3.Z3_L_UNDEF:
            raise GaveUp
        return bool(answer == z3.Z3_L_TRUE)

    def core(self) -> set[int]:
        """The literals that made the last question impossible."""
        context = self._both[0]
        found = z3.AstVector(z3.Z3_solver_get_unsat_core(*self._both), self._context)
        asts = (z3.Z3_ast_vector_get(context, found.vector, n) for n in range(len(found)))
        return {self._literals[ast.value] for ast in asts}

    def values(self) -> Values:
        """The free wires in the last answer. They stay as they are through later questions."""
        compact = z3.get_param("model.compact")
        z3.set_param("model.compact", False)  # which would take longer than the question did
        context, model = self._both[0], self._solver.model()
        z3.set_param("model.compact", compact)

        @cache
        def value(wire: int) -> bool:
            if wire not in self._asts:
                return False
            found = (z3.Ast * 1)()
            z3.Z3_model_eval(context, model.model, self._asts[wire], True, found)
            return bool(z3.Z3_get_bool_value(context, found[0]) == z3.Z3_L_TRUE)

        return value

    def _number(self, number: int) -> Any:
        return z3.Int(f"t{number}", self._context)

    def _array(self, literals: Sequence[int]) -> Any:
        asts = self._asts
        return (z3.Ast * len(literals))(*[asts[it] if it in asts else self._declared(it) for it in literals])

    def _declared(self, literal: int) -> Any:
        context, wire = self._both[0], abs(literal)
        ast = z3.Z3_mk_const(context, z3.Z3_mk_int_symbol(context, wire), self._sort.ast)
        for signed in (wire, -wire):
            ast = ast if signed > 0 else z3.Z3_mk_not(context, ast)
            z3.Z3_inc_ref(context, ast)
            self._asts[signed], self._literals[ast.value] = ast, signed
        if difference := self._meaning(wire):
            a, b = map(self._number, difference[:2])
            self._solver.add(z3.BoolRef(self._asts[wire], self._context) == (a - b >= difference[2]))
        if arguments := self._gates.arguments.get(wire):
            for argument in arguments:
                self.add([-wire, argument])
            self.add([wire, *(-argument for argument in arguments)])
        return self._asts[literal]
