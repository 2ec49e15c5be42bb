"""Which sleepers a change wakes. Each store that changes a slot raises the flags of those that touch it.

What a sleeper touches is known beforehand, except which elements it reads through an index. Those are noted
as they are read. So where many instances share an array, a change wakes only those that use that element.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable

from wayside.engine.analysis import Analysis, Region
from wayside.engine.python.code import SLEEPER_SLOTS
from wayside.lang import ir
from wayside.lang.ir import Role

_WORTH_SLEEPING = 20  # A lone timer is not.


class Waking(Analysis):
    def __init__(self, program: ir.Program) -> None:
        super().__init__(program, _WORTH_SLEEPING, a_loop=_WORTH_SLEEPING)
        #: By slot, the flags of the sleepers that surely touch it, and of those that may read it by an index.
        self.watchers = self._flags_by_slot(lambda region: region.read_by_name | region.writes)
        self.indexers = self._flags_by_slot(lambda region: region.reads - region.read_by_name - region.writes)

    def flag(self, sleeper: Region) -> int:
        return len(self.variables) + SLEEPER_SLOTS * sleeper.number

    def state(self, region: Region) -> list[int]:
        """The region's own slots that can affect a later scan."""
        reads = self.whole.reads
        return [
            slot for slot in region.stored if slot in reads and self.variables[slot].role is not Role.TEMP
        ]

    def all_state(self, region: Region) -> list[int]:
        return self.state(region) + [slot for sleeper in region.sleepers for slot in self.all_state(sleeper)]

    def _flags_by_slot(self, slots_of: Callable[[Region], set[int]]) -> dict[int, tuple[int, ...]]:
        found = defaultdict(list)
        for region in self.sleepers.values():
            flag = self.flag(region)
            for slot in slots_of(region):
                if self.variables[slot].role is not Role.TEMP:
                    found[slot].append(flag)
        shared: dict[tuple[int, ...], tuple[int, ...]] = {}
        return {slot: shared.setdefault(tuple(flags), tuple(flags)) for slot, flags in found.items()}
