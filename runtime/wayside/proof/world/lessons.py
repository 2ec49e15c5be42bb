"""What one search has learnt, by the names of variables, as a head start for a search on a like problem."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterable, Iterator
from dataclasses import dataclass, field

from wayside.proof.system import Latch
from wayside.proof.world.parts import HOLDS, RelayPart
from wayside.proof.world.relays import Relays

#: A relay: the names of its latches, its number of scans if it is a lead, and its value.
_Named = tuple[tuple[str, ...], int | None, bool]


@dataclass
class Lessons:
    """They are only hints: a search checks each cube afresh."""

    parts: set[Hashable] = field(default_factory=set)
    cubes: list[tuple[_Named, ...]] = field(default_factory=list)

    def learn(self, relays: Relays, parts: Iterable[RelayPart], cubes: Iterable[Collection[int]]) -> None:
        def named(n: int) -> _Named:
            lead = relays.differences.get(abs(n))
            return tuple(_name(relays, it) for it in relays.state[abs(n)].latches), lead and lead[2], n > 0

        self.parts = {_key(relays, part) for part in parts}
        self.cubes = [tuple(map(named, sorted(cube))) for cube in cubes if relays.goal not in cube]

    def parts_among(self, relays: Relays, parts: Iterable[RelayPart]) -> list[RelayPart]:
        return [part for part in parts if _key(relays, part) in self.parts] if self.parts else []

    def cubes_over(
        self, relays: Relays, visible: Iterable[int], timed: Iterable[Latch]
    ) -> Iterator[frozenset[int]]:
        wires = {_name(relays, relays.state[wire].latches[0]): wire for wire in visible}
        moments = {_name(relays, moment): moment for moment in (relays.clock, *timed)}
        for cube in self.cubes:
            if all(
                name in (wires if scans is None else moments) for names, scans, _ in cube for name in names
            ):
                yield frozenset(
                    (
                        wires[names[0]]
                        if scans is None
                        else relays.lead(moments[names[0]], moments[names[1]], scans)
                    )
                    * (1 if value else -1)
                    for names, scans, value in cube
                )


def _name(relays: Relays, latch: Latch) -> str:
    if latch.slot is None:
        return "the clock" if latch is relays.clock else "the goal"
    return relays.problem.system.logic.program.variables[latch.slot].name


def _key(relays: Relays, part: RelayPart) -> Hashable:
    if part.moment:
        return _name(relays, part.moment)
    wires = relays.gates.cone([part.literal]) & relays.state.keys()
    names = frozenset(_name(relays, relays.state[wire].latches[0]) for wire in wires)
    return names, part.kind == HOLDS, abs(part.start) == part.literal
