"""Bounds every variable in every run, and so shows that the logic cannot fault."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from wayside.engine.work import Tariff
from wayside.lang import ir
from wayside.lang.ir import Clock, Const, Op, Ref
from wayside.lang.types import Kind, Scalar
from wayside.proof.loops.intervals import ANYTHING, EITHER, Range, holds, joined, of_type, only, outcome
from wayside.proof.loops.walker import MayFault, Walker
from wayside.proof.solver import Deadline
from wayside.proof.system import LONGEST_RUN, free_slots
from wayside.site import Site

#: A range that has grown this often is taken to grow for ever, as a counter's does.
_PATIENCE = 4
_OPPOSITE = {"lt": "ge", "le": "gt", "gt": "le", "ge": "lt", "eq": "ne", "ne": "eq"}
_MIRRORED = {"lt": "gt", "le": "ge", "gt": "lt", "ge": "le", "eq": "eq", "ne": "ne"}


@dataclass(frozen=True)
class Ranges:
    """Each slot's range as the `first` scan begins, and as any `later` one does.

    The two are kept apart because much is set once, in the first scan. The world outside sets `free` slots.
    """

    first: Sequence[Range]
    later: Sequence[Range]
    free: frozenset[int]


def has_loops(body: ir.Body) -> bool:
    return any(isinstance(statement, ir.While) for statement in ir.statements(body))


def find_ranges(site: Site, program: ir.Program, deadline: Deadline) -> Ranges | None:
    """Ranges within which no scan can fault, or None if none are found. They allow for restarts."""
    variables, tariff = program.variables, Tariff.of(site.watchdog, site.edition)
    free = frozenset(free_slots(site, program))
    first = [of_type(v.type) if n in free or v.retain else only(v.initial) for n, v in enumerate(variables)]

    def scanned(before: Sequence[Range]) -> Mapping[int, Range]:
        scan = _RangeScan(variables, tariff, before)
        scan.run(program.body)
        return {slot: found for slot, found in scan.stored.items() if found is not None}

    try:
        later, grown = list(first), Counter[int]()
        for slot, found in scanned(first).items():
            later[slot] = joined(found, first[slot]) if slot in free else found
        while deadline.left > 0:
            wider = {n: joined(later[n], it) for n, it in scanned(later).items() if not holds(later[n], it)}
            if not wider:
                fits = all(holds(first[n], later[n]) for n, v in enumerate(variables) if v.retain)
                return Ranges(first, later, free) if fits else None
            for slot, found in wider.items():
                grown[slot] += 1
                whole = of_type(variables[slot].type)
                later[slot] = found if grown[slot] < _PATIENCE else whole if holds(whole, found) else ANYTHING
    except MayFault:
        pass
    return None


class _RangeScan(Walker[Range]):
    def __init__(self, variables: Sequence[ir.Variable], tariff: Tariff, before: Sequence[Range]) -> None:
        super().__init__(variables, tariff)
        self._ranges = before

    def initial(self, slot: int) -> Range:
        return self._ranges[slot]

    def anything(self, type: Scalar) -> Range:
        return EITHER if type.kind is Kind.BOOL else ANYTHING

    def leaf(self, node: Const | Clock) -> Range:
        return only(node.value) if isinstance(node, Const) else (0, LONGEST_RUN)

    def operate(self, node: Op, args: list[Range]) -> Range:
        return outcome(node, args)

    def truth(self, value: Range) -> bool | None:
        return bool(value[0]) if value and value[0] == value[1] else None

    def either(self, condition: Range, yes: Range, no: Range) -> Range:
        return joined(yes, no)

    def picks(self, index: ir.Index) -> list[tuple[Range, int]]:
        found = self.value(index.value)
        if not holds((index.low, index.high), found):
            raise MayFault
        return [(EITHER, number) for number in range(found[0], found[1] + 1)]

    def learn(self, test: Op, holds: bool) -> None:
        if test.op not in _OPPOSITE:
            return
        op = test.op if holds else _OPPOSITE[test.op]
        for order, (left, right) in ((op, test.args), (_MIRRORED[op], test.args[::-1])):
            if isinstance(left, Ref) and not left.indexes and left.type.kind is not Kind.REAL:
                own, other = self.get(left.slot), self.value(right)
                if own and other and (narrower := _where(own, order, other)):
                    self.note(left.slot, narrower)


def _where(own: Range, order: str, other: Range) -> Range:
    """The whole numbers of `own` that stand in this order to one of `other`. ANYTHING if there are none."""
    low, high = own
    if order in ("lt", "le", "eq"):
        high = min(high, other[1] - (order == "lt"))
    if order in ("gt", "ge", "eq"):
        low = max(low, other[0] + (order == "gt"))
    if order == "ne" and other[0] == other[1]:
        low, high = low + (low == other[0]), high - (high == other[0])
    return (low, high) if low <= high else ANYTHING
