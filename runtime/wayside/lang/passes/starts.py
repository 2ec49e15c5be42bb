"""Finds which retained times are timers' starts, which must move when the clock begins again at 0.

Two things make a value a start, and neither is enough alone.

It must come from the clock. A value's *weight* is how many times it counts `TIME()`: 1 for `TIME() + delay`,
and 0 for `TIME() - started` or a constant. A *stamp* is a variable that is only ever given the clock or
another stamp, give or take a length, as in TON. Any other variable may hold a moment at one time and a length
at another, so the scan keeps its weight in a hidden variable beside it.

And the logic must measure from it: subtract it from the clock or a stamp, or compare it with one, perhaps
after copying it. An hour meter such as `total := before + TIME()` has weight, but nothing measures from it.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from itertools import islice, product
from typing import TYPE_CHECKING

from wayside.lang import ir
from wayside.lang.ir import Assign, Clock, Const, Expr, Op, Ref, Role, Stmt, Variable
from wayside.lang.operations import apply
from wayside.lang.passes.rewriting import references, slots_around, with_stores
from wayside.lang.typerules import NUMBERS, narrow
from wayside.lang.types import BOOL, DINT, Kind

if TYPE_CHECKING:  # The scan process needs no checker.
    from wayside.lang.checker.scope import Memory

#: What the hidden variable that holds a variable's weight is called, before that variable's name.
WEIGHT_OF = "weight of "

_CLOCK = -1
_MOST_SUMS = 64
_COMPARISONS = ("eq", "ne", "lt", "le", "gt", "ge", "min", "max")
_CONVERSIONS = ("wrap", "check", "clamp", "real", "finite", "round", "trunc")
_SET_FROM_OUTSIDE = (Role.INPUT, Role.COMMAND, Role.PARAMETER)
_ZERO, _ONE = Const(0, DINT), Const(1, DINT)

#: What is added (1) and taken away (-1): the clock, or a variable. All that an index may name count as one.
Sum = tuple[tuple[int, int], ...]


def track_starts(body: ir.Body, memory: Memory) -> tuple[ir.Body, frozenset[int], dict[int, int]]:
    """The body that keeps the weights, with the `starts` and `weights` of its `Program`."""
    variables = memory.variables
    retained = [slot for slot, it in enumerate(variables) if it.retain and it.type.kind is Kind.TIME]
    if not retained:
        return body, frozenset(), {}
    flow = _Flow(body, variables)
    measured = flow.measured()
    starts = [slot for slot in retained if flow.group(slot) in measured]
    groups = flow.unsure_sources({flow.group(slot) for slot in starts})
    tracked = {slot for slot in range(len(variables)) if flow.group(slot) in groups}
    weights = {}
    for slot in slots_around(tracked, references(body)) if tracked else ():
        weights[slot], of = len(variables), variables[slot]
        if slot in tracked and of.role is not Role.TEMP:
            kept = of.retain and flow.group(slot) in measured
            variables.append(Variable(WEIGHT_OF + of.name, DINT, 0, Role.HIDDEN, kept))
        else:
            memory.temporary(DINT)
    weights = {slot: weight for slot, weight in weights.items() if slot in tracked}

    def weight_of(value: Clock | Ref) -> Expr:
        if isinstance(value, Ref) and value.slot in weights:
            return Ref(weights[value.slot], DINT, value.indexes)
        return _ONE if isinstance(value, Clock) or flow.group(value.slot) in flow.stamps else _ZERO

    def weighed(store: Assign) -> Iterator[Stmt]:
        if store.target.slot in weights:
            target = Ref(weights[store.target.slot], DINT, store.target.indexes)
            weight = _ZERO if flow.is_length(store.value) else _weight(store.value, weight_of)
            yield Assign(target, narrow(weight, DINT), store.span)
        yield store

    lasting = {slot: weight for slot, weight in weights.items() if variables[weight].role is Role.HIDDEN}
    return with_stores(body, weighed) if weights else body, frozenset(starts), lasting


class _Flow:
    """Where the clock's value can get to, whatever the order of the statements."""

    def __init__(self, body: ir.Body, variables: list[Variable]) -> None:
        self._variables = variables
        self._groups: dict[int, int] = {}
        arrays = {(r.slot, *((i.high - i.low, i.stride) for i in r.indexes)): r for r in references(body)}
        for ref in arrays.values():
            for slot in ref.reach()[1:] if _is_quantity(ref) else ():
                if (other := self.group(slot)) != (first := self.group(ref.slot)):
                    self._groups[other] = first
        self._stores: dict[int, set[Sum]] = defaultdict(set)
        self._comparisons: set[Sum] = set()
        self._differences: set[Sum] = set()
        for statement in ir.statements(body):
            self._note(statement)
        self._tainted = self._reached_from_clock()
        #: The stamps, with those that also meet constants: in such a variable, 0 may mean "idle".
        self._anchors = self._stamp_like()
        self.stamps = self._without_sentinels()

    def group(self, slot: int) -> int:
        while slot in self._groups:
            slot = self._groups[slot]
        return slot

    def is_length(self, value: Expr) -> bool:
        """Whether it is made of nothing but differences between stamps, and what never met the clock."""
        return all(self._balance(it) == 0 and self._is_plain(it) for it in self._sums(value))

    def measured(self) -> set[int]:
        """The variables that the logic measures from, and those that they are copied from."""
        found = set()
        for terms in self._comparisons | self._differences:
            balance = self._balance(terms)
            for group, sign in terms:
                is_opposed = any(other in self._anchors and by != sign for other, by in terms)
                # Where the stamps cancel each other, as in `TIME() - start >= limit`, the rest are lengths.
                if is_opposed and (group in self._anchors or balance * sign < 0):
                    found.add(group)
        return _closure(found & self._tainted, lambda group: self._sources(group, added_only=True))

    def unsure_sources(self, groups: set[int]) -> set[int]:
        """Those of `groups` and of their sources whose weights are known only at run time."""

        def unsure(found: Iterable[int]) -> set[int]:
            return {it for it in found if it not in self.stamps and self._is_time(it)}

        return _closure(unsure(groups), lambda group: unsure(self._sources(group, added_only=False)))

    def _note(self, statement: Stmt) -> None:
        if isinstance(statement, Assign) and _is_quantity(statement.target):
            self._stores[self.group(statement.target.slot)].update(self._sums(statement.value))
        parts = [part for part in ir.parts(*ir.operands(statement)) if isinstance(part, Op)]
        inner = {id(arg) for it in parts if it.op in ("add", "sub", *_COMPARISONS[:6]) for arg in it.args}
        for part in parts:
            if part.op in _COMPARISONS and _is_quantity(part.args[0]):
                self._comparisons.update(self._sums(Op("sub", part.args, part.args[0].type)))
            elif part.op in ("add", "sub") and id(part) not in inner:
                self._differences.update(self._sums(part))

    def _sums(self, value: Expr) -> list[Sum]:
        """Each sum that it may be."""
        if isinstance(value, Clock | Ref):
            return [((_CLOCK if isinstance(value, Clock) else self.group(value.slot), 1),)]
        if isinstance(value, Const):
            return [()]
        if (same := _rescaled(value)) is not None:
            return self._sums(same)
        if value.op in ("select", "min", "max"):
            return list(dict.fromkeys(it for arg in value.args[-2:] for it in self._sums(arg)))
        if value.op not in ("add", "sub", "neg"):
            return [()]
        sign = 1 if value.op == "add" else -1
        firsts = [()] if value.op == "neg" else self._sums(value.args[0])
        pairs = islice(product(firsts, self._sums(value.args[-1])), _MOST_SUMS)
        return [(*first, *((group, by * sign) for group, by in second)) for first, second in pairs]

    def _reached_from_clock(self) -> set[int]:
        feeds = defaultdict(set)
        outside = {self.group(n) for n, it in enumerate(self._variables) if it.role in _SET_FROM_OUTSIDE}
        for target in self._stores.keys() - outside:
            for group, _ in (term for terms in self._stores[target] for term in terms):
                feeds[group].add(target)
        return _closure({_CLOCK}, feeds.__getitem__)

    def _stamp_like(self) -> set[int]:
        found = {_CLOCK}
        while more := {it for it in self._tainted - found if any(self._given_stamps(it, found))}:
            found |= more
        while unfit := {it for it in found - {_CLOCK} if not all(self._given_stamps(it, found))}:
            found -= unfit
        return found

    def _given_stamps(self, group: int, stamps: set[int]) -> Iterator[bool]:
        """For each value that it is given from the clock, whether `stamps` alone make that a moment."""
        for terms in self._stores[group]:
            if timed := [term for term in terms if term[0] in self._tainted]:
                yield all(it in stamps for it, _ in timed) and sum(sign for _, sign in timed) == 1

    def _without_sentinels(self) -> set[int]:
        compared = ([it for it, _ in terms if it in self._tainted] for terms in self._comparisons)
        found = self._anchors - {groups[0] for groups in compared if len(groups) == 1} | {_CLOCK}
        found -= {self.group(slot) for slot, it in enumerate(self._variables) if it.initial}

        def is_stamp(terms: Sum) -> bool:
            timed = [it for it, _ in terms if it in self._tainted]
            return bool(timed) and found.issuperset(timed)

        while unfit := {it for it in found - {_CLOCK} if not all(map(is_stamp, self._stores[it]))}:
            found -= unfit
        return found

    def _sources(self, group: int, added_only: bool) -> set[int]:
        sums = (it for it in self._stores.get(group, ()) if self._balance(it) or not self._is_plain(it))
        terms = (term for it in sums for term in it if term[1] > 0 or not added_only)
        return {source for source, _ in terms if source in self._tainted and source != _CLOCK}

    def _balance(self, terms: Sum) -> int:
        return sum(sign for group, sign in terms if group in self._anchors)

    def _is_plain(self, terms: Sum) -> bool:
        return all(group in self._anchors or group not in self._tainted for group, _ in terms)

    def _is_time(self, group: int) -> bool:
        return self._variables[group].type.kind is Kind.TIME


def _weight(value: Expr, weight_of: Callable[[Clock | Ref], Expr]) -> Expr:
    if isinstance(value, Const):
        return _ZERO
    if not isinstance(value, Op):
        return weight_of(value)
    if (same := _rescaled(value)) is not None:
        return _weight(same, weight_of)
    if value.op in ("add", "sub", "neg"):
        return apply(value.op, DINT, *(_weight(arg, weight_of) for arg in value.args))
    if value.op not in ("select", "min", "max"):
        return _ZERO
    first, second = (_weight(arg, weight_of) for arg in value.args[-2:])
    if first == second:
        return first
    takes_first = apply("le" if value.op == "min" else "ge", BOOL, *value.args[-2:])
    return apply("select", DINT, value.args[0] if value.op == "select" else takes_first, first, second)


def _rescaled(value: Op) -> Expr | None:
    """What this is a conversion of, or a change of unit."""
    if value.op in _CONVERSIONS or (value.op in ("mul", "div", "fdiv") and isinstance(value.args[1], Const)):
        return value.args[0]
    return None


def _is_quantity(value: Expr) -> bool:
    return value.type.kind in (Kind.TIME, *NUMBERS)


def _closure(start: set[int], neighbours: Callable[[int], Iterable[int]]) -> set[int]:
    found, pending = set(start), list(start)
    while pending:
        new = set(neighbours(pending.pop())) - found
        found |= new
        pending += new
    return found
