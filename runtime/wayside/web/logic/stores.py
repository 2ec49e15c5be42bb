"""The value that a variable has at one line, where that is not the value that it has after the scan.

The page is sent only the values after a scan. Those are right for a line that comes after a variable's last
assignment, and they are what the next scan finds at a line before its first. Between two assignments the
value is worked out from the earlier ones, as far as that can be done. So is that of a VAR_TEMP.
"""

from __future__ import annotations

from dataclasses import dataclass

from wayside.web.logic.callers import is_shared
from wayside.web.logic.names import Meanings
from wayside.web.logic.reader import Operand, SignalReader, overlap
from wayside.web.logic.signals import UNKNOWN, SignalTable

#: One arm of an IF or a CASE, or the body of a loop: the id() of the statement, and the arm's number.
Way = tuple[int, int]

#: Each read costs a signal for each assignment before it.
_MOST_FOLLOWED = 32


@dataclass(slots=True)
class PlannedStore:
    """An assignment at `offset` in the text, inside `ways`. It has a `value` once it has been passed."""

    operand: Operand
    parts: tuple[str, ...]
    offset: int
    ways: tuple[Way, ...]
    value: int | None = None


class LineReader(SignalReader):
    """It is told of each assignment twice: all of them first with `plan`, and then each in turn with `store`.

    `ways` are those that the line stands in. `conditions` has the signal that each is taken on, and `loops`
    has the counter of each that is a loop, or else unknown.
    """

    def __init__(self, table: SignalTable, names: Meanings) -> None:
        super().__init__(table, names)
        self.ways: tuple[Way, ...] = ()
        self.conditions: dict[Way, int] = {}
        self.loops: dict[Way, int] = {}
        self._planned: dict[str, list[PlannedStore]] = {}

    def plan(self, operand: Operand, offset: int) -> PlannedStore:
        operand = self.canonical(operand)
        planned = PlannedStore(operand, operand.parts, offset, self.ways)
        self._planned.setdefault(self._key(planned.parts), []).append(planned)
        return planned

    def store(self, planned: PlannedStore, operand: Operand | None, value: int) -> None:
        """`operand` is the target again, now that its indexes are known."""
        operand = planned.operand = self.canonical(operand or planned.operand)
        type = self.table.types.get(self.kept(operand)) or self.declared_type(operand)
        planned.value = self.table.as_stored(value, type) if type else value

    def set_again(self, operand: Operand) -> int | None:
        """The offset of the next assignment that may change it."""
        return next((it.offset for it in self._stores(operand) if it.value is None and self._meets(it)), None)

    def read(self, operand: Operand) -> int:
        kept, table = self.kept(operand), self.table
        if operand.root in self.counters or not self.names.owner:
            return kept
        operand, declaration = self.canonical(operand), self.names.declared.get(operand.root)
        section = declaration.section if declaration else ""
        stores = self._stores(operand)
        trip = max((self._carrying(it, operand) for it in stores), default=0)
        shared = is_shared(self.names.live, operand)
        if not (trip or shared or section == "VAR_TEMP" or self.set_again(operand) is not None):
            return kept
        # What a caller gave, or an earlier trip of a loop left, has been overwritten since.
        lost = trip or shared or (declaration and section == "VAR_INPUT" and self._is_called())
        value = UNKNOWN if lost else self.initial(operand) if section == "VAR_TEMP" else kept
        value = value if operand.bit is None or value == kept else table.bit(value, operand.bit)
        earlier = [
            it for it in stores if it.value is not None and self._common(it) >= trip and self._meets(it)
        ]
        if len(earlier) > _MOST_FOLLOWED:
            value, earlier = UNKNOWN, earlier[-_MOST_FOLLOWED:]
        for it in earlier:
            taken = table.all_of(self.conditions[way] for way in it.ways[self._common(it) :])
            stored = it.value if it.value is not None and _same(it.operand, operand) else UNKNOWN
            value = table.choice(taken, stored, value)
        return table.unless_forced(value, kept)

    def _is_called(self) -> bool:
        instance = self.names.live.instances.get(self.names.owner or "")
        return bool(instance and not instance.is_program)

    def _key(self, parts: tuple[str, ...]) -> str:
        """The name of the POU's own variable, or of the global, that an operand is a part of."""
        own = Operand("", self.names.owner or "").parts
        return parts[len(own)] if parts[: len(own)] == own and len(parts) > len(own) else parts[0]

    def _stores(self, operand: Operand) -> list[PlannedStore]:
        parts = self.canonical(operand).parts
        return [it for it in self._planned.get(self._key(parts), ()) if overlap(it.parts, parts)]

    def _common(self, planned: PlannedStore) -> int:
        pairs = zip(planned.ways, self.ways, strict=False)
        return next((n for n, (a, b) in enumerate(pairs) if a != b), min(len(planned.ways), len(self.ways)))

    def _meets(self, planned: PlannedStore) -> bool:
        """Whether one pass can run both it and this line, which it cannot in two arms of one statement."""
        common = self._common(planned)
        theirs, ours = planned.ways[common:], self.ways[common:]
        return not (theirs and ours and theirs[0][0] == ours[0][0])

    def _carrying(self, planned: PlannedStore, operand: Operand) -> int:
        """The depth of the innermost loop in which one trip's store can reach another trip's read, or 0."""
        for depth in range(self._common(planned), 0, -1):
            counter = self.loops.get(self.ways[depth - 1])
            if counter is not None and not _own_element(planned.operand, operand, counter):
                return depth
        return 0


def _same(one: Operand, other: Operand) -> bool:
    alike = (one.path, one.indexes, one.bit) == (other.path, other.indexes, other.bit)
    return alike and UNKNOWN not in one.indexes


def _own_element(one: Operand, other: Operand, counter: int) -> bool:
    """Whether both have the loop's counter as the same index, so that each trip has an element to itself."""
    return counter != UNKNOWN and bool(_places(one, counter) & _places(other, counter))


def _places(operand: Operand, counter: int) -> set[int]:
    varying = [place for place, part in enumerate(operand.parts) if part == "#"]
    return {place for place, index in zip(varying, operand.indexes, strict=True) if index == counter}
