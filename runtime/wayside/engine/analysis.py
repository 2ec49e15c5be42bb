"""What both back ends need to know about a program: who reads and writes what, and who can sleep.

A *sleeper* is a block instance that is skipped while running it could change nothing: its last run left its
state as it found it, no timer of its own has run out, and nothing that it touches has been changed since.
Each back end has its own way to notice such a change.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field

from wayside.lang import ir
from wayside.lang.ir import Assign, Expr, If, Inlined, Ref, Role, While
from wayside.lang.types import Kind


@dataclass(slots=True, eq=False)
class Region:
    """A stretch of statements. `stored` has the slots that it stores to by name, but for its sleepers'."""

    reads: set[int] = field(default_factory=set)
    read_by_name: set[int] = field(default_factory=set)
    writes: set[int] = field(default_factory=set)
    stored: dict[int, None] = field(default_factory=dict)
    sleepers: list[Region] = field(default_factory=list)
    cost: int = 0
    number: int = -1


class Analysis:
    """To watch a block that costs less than `worth_sleeping` would take longer than to run it.

    A statement costs 1, a loop `a_loop` more, and each part of an expression what `extra` gives.
    """

    def __init__(
        self,
        program: ir.Program,
        worth_sleeping: int,
        a_loop: int,
        extra: Callable[[Expr], int] | None = None,
    ) -> None:
        self._extra = extra
        self.variables, self._worth_sleeping, self._a_loop = program.variables, worth_sleeping, a_loop
        self.whole = Region()
        self.sleepers: dict[int, Region] = {}  # by the id() of their statement
        self._programs = {instance.type_name for instance in program.instances if instance.is_program}
        self._reaches: dict[object, list[int]] = {}
        self._walk(program.body, self.whole, in_loop=False)
        self._stored_again: set[int] = set()
        self._times_stored(program.body, repeated=False)

    def reach(self, ref: Ref) -> list[int]:
        if not ref.indexes:
            return [ref.slot]
        key = (ref.slot, *((index.high - index.low, index.stride) for index in ref.indexes))
        if key not in self._reaches:
            self._reaches[key] = ref.reach()
        return self._reaches[key]

    def is_only_shown(self, slot: int) -> bool:
        """Whether a scan stores this at most once, for observers alone, as it does most timers' ET."""
        unread = slot not in self.whole.reads and self.variables[slot].role is Role.LOCAL
        return unread and slot not in self._stored_again

    def _times_stored(self, body: ir.Body, repeated: bool) -> set[int]:
        """The TIME slots that `body` may store to. Notes those that one run of it may store to twice."""
        stored: set[int] = set()
        for statement in body:
            if isinstance(statement, Assign):
                if statement.target.type.kind is not Kind.TIME:
                    continue
                found = set(self.reach(statement.target))
            elif isinstance(statement, If):
                branches = (*(arm.body for arm in statement.arms), statement.otherwise)
                found = set().union(*[self._times_stored(branch, repeated) for branch in branches])
            else:
                found = self._times_stored(statement.body, repeated or isinstance(statement, While))
            self._stored_again |= found if repeated else found & stored
            stored |= found
        return stored

    def _walk(self, body: ir.Body, region: Region, in_loop: bool) -> None:
        for statement in body:
            region.cost += 1
            for part in ir.parts(*ir.operands(statement)):
                if self._extra:
                    region.cost += self._extra(part)
                if isinstance(part, Ref):
                    region.reads.update(self.reach(part))
                    if not part.indexes:
                        region.read_by_name.add(part.slot)
            if isinstance(statement, Assign):
                region.writes.update(self.reach(statement.target))
                if not statement.target.indexes:
                    region.stored[statement.target.slot] = None
            elif isinstance(statement, If):
                for inner in (*(arm.body for arm in statement.arms), statement.otherwise):
                    self._walk(inner, region, in_loop)
            elif isinstance(statement, While):
                region.cost += self._a_loop
                self._walk(statement.body, region, in_loop=True)
            else:
                self._call(statement, region, in_loop)

    def _call(self, call: Inlined, outer: Region, in_loop: bool) -> None:
        inner = Region()
        self._walk(call.body, inner, in_loop)
        outer.reads |= inner.reads
        outer.read_by_name |= inner.read_by_name
        outer.writes |= inner.writes
        outer.cost += inner.cost
        if inner.cost >= self._worth_sleeping and not in_loop and call.name not in self._programs:
            inner.number = len(self.sleepers)
            self.sleepers[id(call)] = inner
            outer.sleepers.append(inner)
        else:
            outer.stored |= inner.stored
            outer.sleepers += inner.sleepers
