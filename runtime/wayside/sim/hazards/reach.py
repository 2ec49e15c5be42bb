"""Which variables of the logic a tag can affect, and which ones it is combined with on the way."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable

from wayside.engine.image import Image
from wayside.lang import ir
from wayside.lang.ir import Assign, If, Inlined, Ref, Role, While
from wayside.lang.types import Kind

_DISCRETE = (Kind.BOOL, Kind.ENUM, Kind.INT, Kind.BITS)


class Dependencies:
    """The logic as a graph. An int is a variable's slot. Every other node carries no state: a statement, a
    condition, an array that is read through an index, or a temporary within one call.

    `live` are the slots that can affect a later scan, without timers' starts. `discrete` are those of them,
    and the outputs, whose changes mark the phases of the logic.
    """

    def __init__(self, program: ir.Program, image: Image) -> None:
        self._image = image
        self._feeds: defaultdict[Hashable, list[Hashable]] = defaultdict(list)
        self._fed_by: dict[Hashable, list[Hashable]] = {}
        self._reaches: dict[tuple[str, ...], frozenset[Hashable]] = {}
        self._involved: dict[tuple[str, ...], frozenset[int]] = {}
        self._live: dict[tuple[str, ...], list[int]] = {}
        self._walk(program.body, None, None)
        variables = image.variables
        self.live = [
            slot
            for slot, variable in enumerate(variables)
            if (slot in self._feeds or variable.role is Role.OUTPUT)
            and not (variable.constant or slot in image.moments)
        ]
        self.discrete = [slot for slot in self.live if variables[slot].type.kind in _DISCRETE]

    def affected(self, *tags: str) -> set[int]:
        return {node for node in self._reach(tags) if isinstance(node, int)}

    def live_among(self, tags: tuple[str, ...]) -> list[int]:
        """The live slots that these tags affect. With no tag, all of them."""
        if tags not in self._live:
            reach = self._reach(tags)
            self._live[tags] = [slot for slot in self.live if slot in reach or not tags]
        return self._live[tags]

    def involved(self, *tags: str) -> frozenset[int]:
        """What these tags affect, and what that is directly combined with. While none of it changes, an
        event on the tags meets the same logic."""
        if tags in self._involved:
            return self._involved[tags]
        reach = self._reach(tags)
        found = set(reach)
        pending = [node for node in reach if not isinstance(node, int)]
        while pending:
            for source in self._fed_by.get(pending.pop(), ()):
                if source not in found:
                    found.add(source)
                    pending += [] if isinstance(source, int) else [source]
        self._involved[tags] = frozenset(node for node in found if isinstance(node, int))
        return self._involved[tags]

    def remembers(self, slot: int) -> bool:
        """Whether the variable is a timer's start, or is worked out from its own last value."""
        users = self._feeds.get(slot, ())
        return slot in self._image.moments or any(slot in self._feeds.get(user, ()) for user in users)

    def _reach(self, tags: tuple[str, ...]) -> frozenset[Hashable]:
        if tags not in self._reaches:
            pending: list[Hashable] = [self._image.slots[tag] for tag in tags]
            found = set(pending)
            while pending:
                new = set(self._feeds.get(pending.pop(), ())) - found
                found |= new
                pending += new
            self._reaches[tags] = frozenset(found)
        return self._reaches[tags]

    def _walk(self, body: ir.Body, guard: Hashable, call: int | None) -> None:
        for statement in body:
            if isinstance(statement, Inlined):
                self._walk(statement.body, guard, id(statement))
            elif isinstance(statement, While):
                self._walk(statement.body, self._node([statement.condition], guard, call), call)
            elif isinstance(statement, If):
                tested = guard
                for arm in statement.arms:
                    tested = self._node([arm.condition], tested, call)
                    self._walk(arm.body, tested, call)
                self._walk(statement.otherwise, tested, call)
            elif statement.target.slot != self._image.any_broken:
                self._store(statement, guard, call)

    def _store(self, statement: Assign, guard: Hashable, call: int | None) -> None:
        node = self._node(ir.operands(statement), guard, call)
        for slot in statement.target.reach():
            self._feeds[node].append(target := self._variable(slot, call))
            if target != slot:
                self._fed_by.setdefault(target, []).append(node)

    def _node(self, expressions: Iterable[ir.Expr], guard: Hashable, call: int | None) -> Hashable:
        node = ("statement", len(self._fed_by))
        refs = (part for part in ir.parts(*expressions) if isinstance(part, Ref))
        sources = {self._array(ref, call) if ref.indexes else self._variable(ref.slot, call) for ref in refs}
        self._fed_by[node] = [*sources, *([guard] if guard else [])]
        for source in self._fed_by[node]:
            self._feeds[source].append(node)
        return node

    def _array(self, ref: Ref, call: int | None) -> Hashable:
        """Nothing is said to feed it: its user is combined with one element, and not with them all."""
        is_temporary = self._image.variables[ref.slot].role is Role.TEMP
        shape = tuple((index.high - index.low, index.stride) for index in ref.indexes)
        node = ("array", ref.slot, shape, call if is_temporary else None)
        if node not in self._feeds:
            for slot in ref.reach():
                self._feeds[self._variable(slot, call)].append(node)
        return node

    def _variable(self, slot: int, call: int | None) -> Hashable:
        return ("temporary", slot, call) if self._image.variables[slot].role is Role.TEMP else slot
