"""Seeded runs of the real logic, which go deeper than a solver can and need nothing modelled."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from random import Random

from wayside.lang.ir import Role
from wayside.lang.types import Kind, Raw
from wayside.lang.values import float32
from wayside.proof.limits import LARGEST_REAL
from wayside.proof.problem import SlicedProblem
from wayside.proof.runs import Run, RunStep
from wayside.proof.system import System, free_slots
from wayside.proof.terms import Term
from wayside.sim.simulation import START_UP, Simulation
from wayside.text.durations import DAY, SECOND

#: Long enough for a 16-bit counter to wrap.
_LONG_WAIT = 70_000
_FEWEST_EDGES, _MOST_EDGES = 2_100, 20_000
_ROUNDS = 16


class Trials:
    """`near` is from `constants_near`. `nearest` are the inputs closest to the goal, the closest first."""

    def __init__(
        self, problem: SlicedProblem, near: dict[Term, set[int | float]], nearest: Sequence[int]
    ) -> None:
        system = problem.system
        constants = {c for found in near.values() for c in found if abs(c) < 2**62}
        others = free_slots(system.site, system.logic.program) if problem.left_open else problem.inputs
        self._slots = list(dict.fromkeys([*nearest, *others]))
        self._choices = {slot: _values(system, slot, constants) for slot in self._slots}
        times = {c for latch in problem.latches if latch.moment for c in near.get(latch.variable, ())}
        period = system.site.period
        self._waits = [0, 0, 1, *sorted({int(c) // period for c in times if period <= c < 2**62})]
        self._edges = 2 + max(int(c) for c in (_FEWEST_EDGES, *constants) if c <= _MOST_EDGES)
        self._restarts = system.restart.value is None
        self._random = Random(0)
        self._rest = _at_rest(system, self._slots)

    def runs(self) -> Iterator[Run]:
        """The cheap kinds come first, and each kind gets a turn in every round."""
        for number in range(_ROUNDS):
            for _ in range(4 if self._slots else 0):
                yield tuple(self._disturbed())
                yield tuple(self._stirred())
            yield RunStep(self._anything(self._slots)), RunStep({}, _LONG_WAIT)
            if self._slots:
                slot = self._slots[number % len(self._slots)]
                pair = tuple(RunStep({slot: self._choices[slot][end]}) for end in (0, -1))
                yield RunStep(self._anything(self._slots)), *pair * self._edges

    def _anything(self, slots: Sequence[int]) -> dict[int, Raw]:
        return {slot: self._random.choice(self._choices[slot]) for slot in slots}

    def _some(self) -> list[int]:
        """One or two inputs, most often of the nearest."""
        count = len(self._slots)
        return [
            self._slots[int((count + 1) ** self._random.random()) - 1]
            for _ in range(self._random.randint(1, 2))
        ]

    def _disturbed(self) -> Iterator[RunStep]:
        """A plant at rest, in which one thing after another happens and then stops happening."""
        random, settle = self._random, [RunStep({}, self._waits[-1] + 1, missed=True)] * 3
        yield from (RunStep(self._rest), *settle)
        for _ in range(12):
            slots = self._some()
            yield RunStep(
                {
                    s: random.choice([v for v in self._choices[s] if v != self._rest[s]] or self._choices[s])
                    for s in slots
                }
            )
            yield from (RunStep({}, wait, missed=True) for wait in sorted(random.choices(self._waits, k=3)))
            yield RunStep({slot: self._rest[slot] for slot in slots})
            yield from settle if random.random() < 0.7 else ()

    def _stirred(self) -> Iterator[RunStep]:
        random = self._random
        missed = random.random() < 0.7
        yield RunStep(self._anything(self._slots) if random.random() < 0.5 else self._rest)
        for _ in range(60):
            restart = self._restarts and random.random() < 0.05
            yield RunStep(self._anything(self._some()), random.choice(self._waits), missed, restart)


def _at_rest(system: System, slots: Sequence[int]) -> dict[int, Raw]:
    """As the layout's field stands at rest. With no layout, fail-safe contacts are taken as closed."""
    variables = system.logic.program.variables
    if system.site.layout:
        field = Simulation(system.site, system.logic.image)
        field.run_for(2 * START_UP)
        return {slot: field.machine.get(slot) for slot in slots}
    closed = {slot for slot in slots if variables[slot].role in (Role.INPUT, Role.QUALITY)}
    initial = {slot: variables[slot].initial for slot in slots}
    return {slot: True if slot in closed and value is False else value for slot, value in initial.items()}


def _values(system: System, slot: int, constants: set[int | float]) -> list[Raw]:
    variable = system.logic.program.variables[slot]
    type, command = variable.type, system.site.io_map.commands.get(variable.name)
    if type.kind is Kind.BOOL:
        return [False, True]
    if type.members:
        return [number for _, number in type.members]
    near = sorted({c + step for c in (0, *constants) for step in (-1, 0, 1)})
    if type.kind is Kind.REAL:
        huge = (1e9, LARGEST_REAL / 2, LARGEST_REAL)
        numbers = [float32(float(c)) for c in (*(-c for c in reversed(huge)), *near, *huge)]
    elif type.kind is Kind.TIME:
        lengths = sorted({int(c) + step for c in (0, *constants) for step in (-SECOND, 0, SECOND)})
        numbers = [type.low, *lengths, DAY, type.high]
    elif type.kind in (Kind.INT, Kind.BITS):
        numbers = [n for n in (type.low, *map(int, near), type.high) if type.low <= n <= type.high]
    else:
        return [variable.initial]
    if command:
        numbers = sorted({*numbers, *(limit for limit in (command.min, command.max) if limit is not None)})
        numbers = [n for n in numbers if command.min is None or n >= command.min]
        numbers = [n for n in numbers if command.max is None or n <= command.max]
    return [variable.initial, *numbers]
