"""What an online change must know of a chart: which sets of its steps can be active together.

To list every such set could take for ever. But in a sound chart they are the largest sets in which each two
steps can be active together, and those pairs are quick to find. Sets of steps are held as bit masks.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

#: The action that runs the blocks of a drawn chart's conditions. The initial step stores it for good.
BLOCKS_ACTION = "blocks of conditions"

#: A transition, as the numbers of the steps before it and after it.
Passage = tuple[tuple[int, ...], tuple[int, ...]]


def since_of(step: str) -> str:
    return f"step {step} since"


def stored_of(action: str) -> str:
    return f"action {action} stored"


@dataclass(frozen=True, slots=True)
class ChartOutline:
    """`token` is the member of a step that says whether the chart goes on from there.

    `restart` is the hidden BOOL that makes the chart start again. Only the engine sets it.

    A network is the steps that transitions join. `together` has, for each step, those of its network that
    can be active with it.
    """

    steps: tuple[str, ...]
    token: str
    restart: str
    initial: int
    networks: tuple[int, ...]
    together: tuple[int, ...]

    def allows(self, active: Collection[str]) -> bool:
        """Whether the chart can go on from these steps, with no branch left empty and none entered twice."""
        marked = sum(1 << number for number, step in enumerate(self.steps) if step in active)
        return all(self._is_whole(network, marked & network) for network in self.networks)

    def _is_whole(self, network: int, marked: int) -> bool:
        if not marked:
            return not network & self.initial
        if any(self.together[step] >> step & 1 for step in _members(network)):
            return True  # A jump out of a parallel branch makes nearly any set possible.
        missing = network & ~marked
        for step in _members(marked):
            if marked & ~self.together[step] != 1 << step:
                return False
            missing &= self.together[step]
        return not missing


def outline(
    steps: Sequence[str], token: str, restart: str, initial: Sequence[int], passages: list[Passage]
) -> ChartOutline:
    networks = _networks(len(steps), passages)
    first, together = _mask(initial), [0] * len(steps)
    for network in networks:
        for step in _members(network & first):
            together[step] = network & first & ~(1 << step)
    leaving: list[list[Passage]] = [[] for _ in steps]
    for passage in passages:
        for step in passage[0]:
            leaving[step].append(passage)
    reached, changed = first, first
    while changed:
        step = next(_members(changed))
        changed &= ~(1 << step)
        for sources, targets in leaving[step]:
            needed, beside, entered = _mask(sources), -1, _mask(targets)
            if needed & ~reached or any(needed & ~together[it] & ~(1 << it) for it in sources):
                continue
            for source in sources:
                beside &= together[source]
            changed |= entered & ~reached
            reached |= entered
            for target in targets:
                for other in _members((beside | entered & ~(1 << target)) & ~together[target]):
                    together[target] |= 1 << other
                    together[other] |= 1 << target
                    changed |= 1 << target | 1 << other
    return ChartOutline(tuple(steps), token, restart, first, networks, tuple(together))


def _networks(count: int, passages: list[Passage]) -> tuple[int, ...]:
    neighbours = [0] * count
    for sources, targets in passages:
        for step in (*sources, *targets):
            neighbours[step] |= _mask((*sources, *targets))
    found, left = [], (1 << count) - 1
    while left:
        network, new = 0, left & -left
        while new:
            network |= new
            for step in _members(new):
                new |= neighbours[step]
            new &= ~network
        found.append(network)
        left &= ~network
    return tuple(found)


def _mask(numbers: Collection[int]) -> int:
    return sum(1 << number for number in set(numbers))


def _members(mask: int) -> Iterator[int]:
    while mask:
        yield (mask & -mask).bit_length() - 1
        mask &= mask - 1
