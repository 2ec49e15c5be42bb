"""What the passes share: rebuilding a body, and laying out a second slot for each of some variables."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator

from wayside.lang import ir
from wayside.lang.ir import Arm, Assign, If, Inlined, Ref, Stmt, While


def with_stores(body: ir.Body, replacement: Callable[[Assign], Iterable[Stmt]]) -> ir.Body:
    """`body` with each assignment, at any depth, replaced."""
    out: list[Stmt] = []
    for it in body:
        if isinstance(it, Assign):
            out += replacement(it)
        elif isinstance(it, If):
            arms = [Arm(arm.condition, with_stores(arm.body, replacement), arm.span) for arm in it.arms]
            out.append(If(tuple(arms), with_stores(it.otherwise, replacement)))
        elif isinstance(it, While):
            out.append(While(it.condition, with_stores(it.body, replacement), it.span, it.overrun))
        else:
            out.append(Inlined(it.name, with_stores(it.body, replacement), it.span))
    return tuple(out)


def references(body: ir.Body) -> Iterator[Ref]:
    """All that `body` reads or assigns."""
    for statement in ir.statements(body):
        yield from (part for part in ir.parts(*ir.operands(statement)) if isinstance(part, Ref))
        if isinstance(statement, Assign):
            yield statement.target


def slots_around(slots: Collection[int], refs: Iterable[Ref]) -> list[int]:
    """`slots` and their neighbours in any array that `refs` index, in order.

    Give each of these a new slot in turn, and an index finds the new slot just as it found the old one.
    """
    spans = {(slot, slot) for slot in slots}
    spans |= {(r.slot, r.slot + sum((i.high - i.low) * i.stride for i in r.indexes)) for r in refs}
    runs: list[range] = []
    for first, last in sorted(spans):
        if runs and first < runs[-1].stop:
            runs[-1] = range(runs[-1].start, max(runs[-1].stop, last + 1))
        else:
            runs.append(range(first, last + 1))
    return [slot for run in runs if any(slot in slots for slot in run) for slot in run]
