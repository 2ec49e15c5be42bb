"""What the code generator needs to know about a program: who reads and writes what, and who can sleep.

A *sleeper* is a block instance that is skipped while running it could change nothing: its last run left its
state as it found it, no timer of its own has run out, and nothing that it touches has been changed since.

What it touches is known beforehand, except which elements it reads through an index. The machine notes those
as they are read. So where many instances share an array, a change wakes only those that use that element.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from wayside.engine.image import SLEEPER_SLOTS
from wayside.lang import ir
from wayside.lang.ir import Assign, Clock, Expr, If, Inlined, Op, Ref, Role, While
from wayside.lang.types import Kind

# Watching a small block such as a lone timer costs more than running it.
_WORTH_SLEEPING = 20


@dataclass(slots=True, eq=False)
class Region:
    """A stretch of statements. `stored` has the slots that it stores to by name, but for its sleepers'."""

    reads: set[int] = field(default_factory=set)
    read_by_name: set[int] = field(default_factory=set)
    writes: set[int] = field(default_factory=set)
    stored: dict[int, None] = field(default_factory=dict)
    sleepers: list[Region] = field(default_factory=list)
    cost: int = 0
    flag: int = -1


class Analysis:
    def __init__(self, program: ir.Program) -> None:
        self.variables = program.variables
        self.whole = Region()
        self.sleepers: dict[int, Region] = {}  # by the id() of their statement
        self._programs = {instance.type_name for instance in program.instances if instance.is_program}
        self._reaches: dict[object, list[int]] = {}
        self._walk(program.body, self.whole, in_loop=False)
        self._stored_again: set[int] = set()
        self._times_stored(program.body, repeated=False)
        #: By slot, the flags of the sleepers that surely touch it, and of those that may read it by an index.
        self.watchers = self._flags_by_slot(lambda region: region.read_by_name | region.writes)
        self.indexers = self._flags_by_slot(lambda region: region.reads - region.read_by_name - region.writes)

    def _flags_by_slot(self, slots_of: Callable[[Region], set[int]]) -> dict[int, tuple[int, ...]]:
        found = defaultdict(list)
        for region in self.sleepers.values():
            for slot in slots_of(region):
                if self.variables[slot].role is not Role.TEMP:
                    found[slot].append(region.flag)
        shared: dict[tuple[int, ...], tuple[int, ...]] = {}
        return {slot: shared.setdefault(tuple(flags), tuple(flags)) for slot, flags in found.items()}

    def reach(self, ref: Ref) -> list[int]:
        if not ref.indexes:
            return [ref.slot]
        key = (ref.slot, *((index.high - index.low, index.stride) for index in ref.indexes))
        if key not in self._reaches:
            self._reaches[key] = ref.reach()
        return self._reaches[key]

    def state(self, region: Region) -> list[int]:
        """The region's own slots that can affect a later scan."""
        reads = self.whole.reads
        return [
            slot for slot in region.stored if slot in reads and self.variables[slot].role is not Role.TEMP
        ]

    def all_state(self, region: Region) -> list[int]:
        return self.state(region) + [slot for sleeper in region.sleepers for slot in self.all_state(sleeper)]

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
                region.cost += _WORTH_SLEEPING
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
        if inner.cost >= _WORTH_SLEEPING and not in_loop and call.name not in self._programs:
            inner.flag = len(self.variables) + SLEEPER_SLOTS * len(self.sleepers)
            self.sleepers[id(call)] = inner
            outer.sleepers.append(inner)
        else:
            outer.stored |= inner.stored
            outer.sleepers += inner.sleepers


def uses_clock(*expressions: Expr) -> bool:
    return any(isinstance(part, Clock) for part in ir.parts(*expressions))


def moments(program: ir.Program) -> frozenset[int]:
    """A guess at the slots that hold a logic time. What a restart moves is `Program.starts`."""
    stores = [
        s for s in ir.statements(program.body) if isinstance(s, Assign) and s.target.type.kind is Kind.TIME
    ]
    found: set[int] = set()

    def weight(value: Expr) -> int:
        """How many times `value` counts logic time: 1 for a moment and 0 for a length of time."""
        if not isinstance(value, Op):
            return int(isinstance(value, Clock) or (isinstance(value, Ref) and value.slot in found))
        if value.op in ("add", "sub"):
            return weight(value.args[0]) + weight(value.args[1]) * (1 if value.op == "add" else -1)
        return max(map(weight, value.args)) if value.op in ("wrap", "min", "max", "select") else 0

    def gather(candidates: Iterable[Assign]) -> bool:
        before = len(found)
        for store in candidates:
            if store.target.slot not in found and weight(store.value) == 1:
                found.update(store.target.reach())
        return len(found) > before

    def subtracts_variable(store: Assign) -> bool:
        return any(
            isinstance(p, Op) and p.op == "sub" and isinstance(p.args[1], Ref) for p in ir.parts(store.value)
        )

    # `TIME() - x` is a moment only if x is not, so it is judged once the plain cases have settled.
    plain = [store for store in stores if not subtracts_variable(store)]
    while gather(plain) or gather(stores):
        pass
    return frozenset(found)
