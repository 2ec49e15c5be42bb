"""Which sleepers have read which elements through an index, so that a change wakes only those."""

from __future__ import annotations

from types import CellType


class IndexedReads:
    """`readers` gives, by slot, the flags of the sleepers that have ever read it so, and of their callers.

    Nothing is taken out again. To wake one too many is harmless, and so no checkpoint needs to hold this.
    """

    def __init__(self, reads: list[CellType], writes: list[CellType]) -> None:
        self.reads, self._writes = reads, writes
        self.readers: dict[int, set[int]] = {}
        #: The slots that have changed since the last `rouse`.
        self.changed: set[int] = set()

    def cells_for(self, flags: tuple[int, ...]) -> dict[int, CellType]:
        """What one sleeper reads through. Make it anew when a force comes or goes."""
        return _NotedCells(self, flags)

    def rouse(self) -> None:
        changed, readers, writes = self.changed, self.readers, self._writes
        while changed:
            for flag in readers.get(changed.pop(), ()):
                writes[flag].cell_contents = True


class _NotedCells(dict[int, CellType]):
    """Only the first read of each slot costs a call."""

    __slots__ = ("_flags", "_owner")

    def __init__(self, owner: IndexedReads, flags: tuple[int, ...]) -> None:
        self._owner, self._flags = owner, flags

    def __missing__(self, slot: int) -> CellType:
        self._owner.readers.setdefault(slot, set()).update(self._flags)
        cell = self[slot] = self._owner.reads[slot]
        return cell
