"""The value that a variable has at one line, where that is not the value that it has after the scan.

The page is sent only the values after a scan. Those are right for a line that comes after a variable's last
assignment, and they are what the next scan finds at a line before its first. Between two assignments the
value is worked out from the earlier ones, as far as that can be done. So is that of a VAR_TEMP.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from itertools import count, takewhile
from operator import attrgetter

from wayside.lang import syntax
from wayside.web.logic.values.callers import is_shared
from wayside.web.logic.values.names import Meanings
from wayside.web.logic.values.reader import Operand, SignalReader
from wayside.web.logic.values.signals import UNKNOWN, SignalTable

#: One arm of an IF or a CASE, or the body of a loop: the id() of the statement, and the arm's number.
#: The test of a later arm has that arm's number, negated.
Way = tuple[int, int]

#: Each read costs a signal for each assignment before it.
_MOST_FOLLOWED = 32
_NUMBER = attrgetter("number")


@dataclass(slots=True)
class PlannedStore:
    """The assignment of that `number`, at `offset` in the text. It has a `value` once it has been passed."""

    operand: Operand
    offset: int
    number: int
    ways: tuple[Way, ...]
    value: int | None = None


@dataclass(slots=True)
class _StoreTree:
    """Stores by the parts of their targets, so that to read one element does not cost a look at all."""

    stores: list[PlannedStore] = field(default_factory=list)
    inner: dict[str, _StoreTree] = field(default_factory=dict)

    def add(self, parts: tuple[str, ...], planned: PlannedStore) -> None:
        if parts:
            self.inner.setdefault(parts[0], _StoreTree()).add(parts[1:], planned)
        else:
            self.stores.append(planned)

    def overlapping(self, parts: tuple[str, ...]) -> list[PlannedStore]:
        keys = (parts[0], "#") if parts and parts[0] != "#" else self.inner
        found = list(self.stores)
        for key in keys:
            found += self.inner[key].overlapping(parts[1:]) if key in self.inner else ()
        return found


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
        self._planned, self._numbers = _StoreTree(), count()
        #: What has been read since the last store. A term is read again for each part around it.
        self._read: dict[tuple[Operand, tuple[Way, ...]], int] = {}

    def plan(self, target: syntax.Expression, offset: int) -> PlannedStore | None:
        # No value has been worked out yet, so an index must not be taken at the one that it starts with.
        plain = SignalReader(self.table, self.names)
        plain.counters = self.counters
        if not (found := plain.operand(target)):
            return None
        operand = self.canonical(found)
        planned = PlannedStore(operand, offset, next(self._numbers), self.ways)
        self._planned.add(operand.parts, planned)
        self._read.clear()
        return planned

    def store(self, planned: PlannedStore, operand: Operand | None, value: int) -> None:
        """`operand` is the target again, now that its indexes are known."""
        operand = planned.operand = self.canonical(operand or planned.operand)
        type = self.table.types.get(self.kept(operand)) or self.declared_type(operand)
        planned.value = self.table.as_stored(value, type) if type else value
        self._read.clear()

    def set_again(self, operand: Operand) -> int | None:
        """The offset of the next assignment that may change it."""
        later = [it for it in self._met(self._stores(operand)) if it.value is None]
        return min(later, key=_NUMBER).offset if later else None

    def read(self, operand: Operand) -> int:
        if (operand, self.ways) not in self._read:
            self._read[operand, self.ways] = self._follow(operand)
        return self._read[operand, self.ways]

    def _follow(self, operand: Operand) -> int:
        kept, table = self.kept(operand), self.table
        if operand.root in self.counters or not self.names.owner:
            return kept
        operand, declaration = self.canonical(operand), self.names.declared.get(operand.root)
        section = declaration.section if declaration else ""
        stores = self._stores(operand)
        trip, shared = self._carried(stores, operand), is_shared(self.names.live, operand)
        stores = self._met(stores)
        earlier = [it for it in stores if it.value is not None]
        if not (trip or shared or section == "VAR_TEMP" or len(earlier) < len(stores)):
            return kept
        # What a caller gave, or an earlier trip of a loop left, has been overwritten since.
        lost = trip or shared or (declaration and section == "VAR_INPUT" and self._is_called())
        value = UNKNOWN if lost else self.initial(operand) if section == "VAR_TEMP" else kept
        value = value if operand.bit is None or value == kept else table.bit(value, operand.bit)
        earlier.sort(key=_NUMBER)
        if len(earlier) > _MOST_FOLLOWED:
            value, earlier = UNKNOWN, earlier[-1:]
        for it in (it for it in earlier if self._common(it) >= trip):
            beyond = it.ways[self._common(it) :]
            # What is known inside a loop is known only of the trip that is shown, not of the others.
            outside = list(takewhile(lambda way: way not in self.loops, beyond))
            is_known = _same(it.operand, operand) and (
                len(outside) == len(beyond) or it.value in table.constants
            )
            taken = table.all_of(self.conditions[way] for way in beyond[: len(outside) + 1])
            value = table.choice(taken, it.value if it.value and is_known else UNKNOWN, value)
        return table.unless_forced(value, kept)

    def _is_called(self) -> bool:
        instance = self.names.live.instances.get(self.names.owner or "")
        return bool(instance and not instance.is_program)

    def _stores(self, operand: Operand) -> list[PlannedStore]:
        return self._planned.overlapping(self.canonical(operand).parts)

    def _common(self, planned: PlannedStore) -> int:
        pairs = zip(planned.ways, self.ways, strict=False)
        return next((n for n, (a, b) in enumerate(pairs) if a != b), min(len(planned.ways), len(self.ways)))

    def _met(self, stores: list[PlannedStore]) -> list[PlannedStore]:
        """Those that one pass can run together with this line, which it cannot in another arm."""
        for depth, (statement, arm) in enumerate(self.ways):
            stores = [
                it
                for it in stores
                if len(it.ways) <= depth
                or (way := it.ways[depth])[0] != statement
                or way[1] == arm
                or 0 < -arm <= way[1]
            ]
        return stores

    def _carried(self, stores: list[PlannedStore], operand: Operand) -> int:
        """The depth of the innermost loop in which one trip's store can reach another trip's read, or 0."""
        for depth, way in reversed(list(enumerate(self.ways, 1))):
            if way in self.loops and any(
                way in it.ways and not _own_element(it.operand, operand, self.loops[way]) for it in stores
            ):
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
