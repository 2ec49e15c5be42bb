"""What the passes share: rebuilding a body, and laying out a second slot for each of some variables."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from dataclasses import replace

from wayside.lang import ir
from wayside.lang.ir import Arm, Assign, Expr, If, Inlined, Op, Ref, Stmt, While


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


def with_copies(body: ir.Body, copies: Mapping[int, Ref]) -> ir.Body:
    """`body`, reading and assigning each slot's copy in place of the slot."""
    out: list[Stmt] = []
    for it in body:
        if isinstance(it, Assign):
            out.append(Assign(_moved_ref(it.target, copies), _moved(it.value, copies), it.span))
        elif isinstance(it, If):
            arms = (Arm(_moved(a.condition, copies), with_copies(a.body, copies), a.span) for a in it.arms)
            out.append(If(tuple(arms), with_copies(it.otherwise, copies)))
        elif isinstance(it, Inlined):
            out.append(Inlined(it.name, with_copies(it.body, copies), it.span))
        else:
            out.append(While(_moved(it.condition, copies), with_copies(it.body, copies), it.span))
    return tuple(out)


def _moved(expression: Expr, copies: Mapping[int, Ref]) -> Expr:
    if isinstance(expression, Op):
        return replace(expression, args=tuple([_moved(arg, copies) for arg in expression.args]))
    return _moved_ref(expression, copies) if isinstance(expression, Ref) else expression


def _moved_ref(ref: Ref, copies: Mapping[int, Ref]) -> Ref:
    indexes = tuple(replace(index, value=_moved(index.value, copies)) for index in ref.indexes)
    return Ref(copies.get(ref.slot, ref).slot, ref.type, indexes)
