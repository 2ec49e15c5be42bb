"""IC3 over `Relays`, for logic whose safety rests on relays and on the order in which timers run out.

It starts from as little as it can: the logic may begin in any state, and timers may run out at any time. When
it finds a run that only this freedom allows, it takes away the part that the run used, and goes on with all
that it has learnt. So it need not follow an interlocking through the many steps that first clear a signal.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from itertools import pairwise

from wayside.proof.certificate import certifies
from wayside.proof.problem import SlicedProblem
from wayside.proof.solver import Deadline, GaveUp
from wayside.proof.terms import Term
from wayside.proof.world.gates import Difference, GateSolver
from wayside.proof.world.parts import FOLLOWS, HOLDS, TIMES, RelayPart, parts_needed
from wayside.proof.world.relays import Relays

#: Relays, as literals, that are all TRUE.
Cube = frozenset[int]


@dataclass(frozen=True)
class Hints:
    """They make a search quicker or slower, and never change what is true.

    The initial values of the `known` slots are used freely, and others as a last resort. So are the `details`
    of what the problem assumes, while its `basics` are used from the start. For `counted`, see `Relays`.
    The first parts are chosen to rule out runs of this `length`.
    """

    known: Collection[int]
    basics: Term | None = None
    details: Term | None = None
    counted: int = 0
    length: int = 0


def never_reached(problem: SlicedProblem, hints: Hints, deadline: Deadline) -> bool:
    """True only with a certified invariant."""
    with suppress(GaveUp):
        return _is_certified(_RelaySearch(Relays(problem, hints.counted), hints, deadline))
    return False


def _is_certified(search: _RelaySearch) -> bool:
    problem, deadline, cubes = search.relays.problem, search.deadline, search.invariant()
    if cubes is None:
        return False
    relays, clock = search.relays, problem.system.clock
    clauses = [
        f"(or {' '.join(f'(not {relays.state[n].fact})' if n > 0 else relays.state[-n].fact for n in cube)})"
        for cube in cubes
    ]
    used = dict.fromkeys(latch for cube in cubes for n in cube for latch in relays.state[abs(n)].latches)
    moments = search.timed
    clauses += [
        f"(or (<= {it.variable.name} {clock.variable.name}) (= {it.variable.name} 0))" for it in moments
    ]
    latches = list(dict.fromkeys([problem.latches[0], clock, *used, *moments]))
    return certifies(problem, latches, f"(and {' '.join(clauses)})", deadline)


def _choices(relays: Relays, hints: Hints) -> list[list[RelayPart]]:
    """The parts that may be taken in, in the order of preference. The first group is taken at once."""
    variables = relays.problem.system.logic.program.variables
    basics, details = (relays.conjuncts(term) if term else [] for term in (hints.basics, hints.details))
    given, world, logic, late, starts = groups = [list[RelayPart]() for _ in range(5)]
    for condition in relays.conditions:
        group = given if condition in basics else late if condition in details else logic
        group.append(RelayPart(HOLDS, condition))
    for wire, relay in relays.state.items():
        slot = relay.latches[0].slot
        started = RelayPart(FOLLOWS, wire, start=wire if relay.initial else -wire)
        if slot is None:
            given.append(started)
        elif variables[slot].retain:  # A restart counts as a start.
            logic.append(RelayPart(FOLLOWS, wire))
        elif slot in hints.known:
            world.append(started)
        else:
            logic.append(RelayPart(FOLLOWS, wire))
            starts.append(started)
    logic += (RelayPart(TIMES, moment=it) for it in relays.resets if it is not relays.clock)
    return groups


class _RelaySearch:
    def __init__(self, relays: Relays, hints: Hints, deadline: Deadline) -> None:
        self.relays, self.gates, self.deadline = relays, relays.gates, deadline
        self.parts, *self.choices = _choices(relays, hints)
        if hints.counted:  # A count makes runs long, and it is dear to find the parts that rule those out.
            self.parts += [part for group in self.choices for part in group]
        self.least_length = hints.length
        #: The cubes whose last frame is this one, and the wire that turns on each frame and all after it.
        self.excluded: list[set[Cube]] = [set()]
        self.frames = [self.gates.wire()]
        self.useful: Counter[int] = Counter()
        self.take_in()

    def invariant(self) -> list[Cube] | None:
        """Cubes that no run reaches, the goal among them. None if it finds a run that may be real."""
        self.add_frame()
        while True:
            top = len(self.excluded) - 1
            while length := self.block(top):
                if not self.refine(length):
                    return None
            self.add_frame()
            for frame in range(1, top + 1):
                for cube in sorted(self.excluded[frame], key=sorted):
                    if cube in self.excluded[frame] and not self.steps_into(cube, frame + 1, outside=False):
                        self.exclude(cube, frame + 1)
                if not self.excluded[frame]:
                    return [cube for later in self.excluded[frame:] for cube in later]

    def take_in(self) -> None:
        """Sets to work with the parts that there now are."""
        parts = self.parts
        self.timed = [part.moment for part in parts if part.moment]
        self.visible = {part.literal for part in parts if part.kind == FOLLOWS}
        self.conditions = [part.literal for part in parts if part.kind == HOLDS]
        self.start = {part.start for part in parts}
        self.cost = cache(self.reliance)
        self.new_solver()

    def reliance(self, literal: int) -> int:
        """Roughly how much state a literal rests on."""
        if arguments := self.gates.arguments.get(abs(literal)):
            return sum(map(self.cost, arguments))
        return 2 if self.meaning(abs(literal)) else int(abs(literal) in self.visible)

    def meaning(self, wire: int) -> Difference | None:
        if wire not in self.relays.differences:
            return None
        later, earlier, scans = self.relays.differences[wire]
        if earlier not in self.timed:
            return None
        return later.variable.number if later else 0, earlier.variable.number, scans

    def new_solver(self) -> None:
        """The old one is slowed by all that past questions have left in it."""
        self.sat, self.questions = GateSolver(self.gates, self.meaning, self.deadline), 0
        self.sat.order(self.relays.clock.variable.number, 0)
        for moment in self.timed:
            self.sat.order(moment.variable.number, self.relays.clock.variable.number)
        for condition in self.conditions:
            self.sat.add([condition])
        for literal in self.start:
            self.sat.add([-self.frames[0], literal])
        for earlier, later in pairwise(self.frames):
            self.sat.add([-earlier, later])
        for frame, cubes in zip(self.frames, self.excluded, strict=True):
            for cube in sorted(cubes, key=sorted):
                self.sat.add([-frame, *(-n for n in cube)])

    def predecessor(self, cube: Cube) -> Cube:
        """States that step into `cube` in the way that the solver has just found."""
        value = self.gates.evaluated(self.sat.values())
        found = self.gates.causes([*self.conditions, *self.following(cube)], value, self.cost)
        leads = self.relays.leads_for(n for n in found if self.meaning(abs(n)))
        return frozenset(leads | {n for n in found if abs(n) in self.visible})

    def add_frame(self) -> None:
        self.frames.append(self.gates.wire())
        self.sat.add([-self.frames[-2], self.frames[-1]])
        self.excluded.append(set())

    def block(self, top: int) -> int:
        """Excludes the goal from frame `top`, or else gives the length of a run that reaches it."""
        threats = [frozenset({self.relays.goal})]
        while threats:
            cube, frame = threats[-1], top - len(threats) + 1
            if any(other <= cube for later in self.excluded[frame:] for other in later):
                threats.pop()
            elif self.steps_into(cube, frame):
                if self.may_start(earlier := self.predecessor(cube)):
                    return len(threats)
                threats.append(earlier)
            else:
                cube = self.generalised(self.in_core(threats.pop()), frame)
                while frame < top and not self.steps_into(cube, frame + 1):
                    frame += 1
                self.exclude(cube, frame)
                self.useful.update(cube)
        return 0

    def refine(self, length: int) -> bool:
        """Takes in enough to rule out every run of this length. False if nothing can."""
        choices = [[part for part in group if part not in self.parts] for group in self.choices]
        more = parts_needed(self.relays, max(length, self.least_length), self.parts, choices, self.deadline)
        self.parts += more or ()
        self.take_in()
        return bool(more)

    def following(self, cube: Iterable[int]) -> list[int]:
        return [self.relays.next[n] if n > 0 else -self.relays.next[-n] for n in cube]

    def may_start(self, cube: Cube) -> bool:
        return not any(-n in self.start for n in cube)

    def steps_into(self, cube: Cube, frame: int, outside: bool = True) -> bool:
        """Whether a state of the frame before, and `outside` the cube, steps into it."""
        self.questions += 1
        if self.questions > 300:
            self.new_solver()
        asked = [self.frames[frame - 1], *self.following(sorted(cube, key=lambda n: (-self.useful[n], n)))]
        if outside:
            asked.append(self.gates.wire())
            self.sat.add([-asked[-1], *(-n for n in cube)])
        return self.sat.possible(asked)

    def in_core(self, cube: Cube) -> Cube:
        core = self.sat.core()
        found = frozenset(n for n, after in zip(cube, self.following(cube), strict=True) if after in core)
        if self.may_start(found):
            found |= {max((n for n in cube if -n in self.start), key=lambda n: (self.useful[n], n))}
        return found

    def generalised(self, cube: Cube, frame: int) -> Cube:
        for n in sorted(cube, key=lambda n: (self.useful[n], n)):
            if (
                n in cube
                and not self.may_start(smaller := cube - {n})
                and not self.steps_into(smaller, frame)
            ):
                cube = self.in_core(smaller)
        return cube

    def exclude(self, cube: Cube, frame: int) -> None:
        for earlier in self.excluded[: frame + 1]:
            earlier -= {other for other in earlier if cube <= other}
        self.excluded[frame].add(cube)
        self.sat.add([-self.frames[frame], *(-n for n in cube)])
