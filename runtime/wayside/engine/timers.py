"""How logic uses the clock. A block may sleep, and virtual time may skip, only until its next deadline."""

from __future__ import annotations

from collections.abc import Iterable

from wayside.lang import ir
from wayside.lang.ir import Assign, Clock, Expr, Op, Ref
from wayside.lang.types import Kind

_MIRRORED = {"lt": "gt", "le": "ge", "gt": "lt", "ge": "le"}


def since(expression: Expr) -> tuple[Expr, ...] | None:
    """For `TIME()` or `TIME() - x`, what is taken from the clock: nothing, or x."""
    if isinstance(expression, Clock):
        return ()
    if isinstance(expression, Op) and expression.op == "sub" and isinstance(expression.args[0], Clock):
        return None if uses_clock(expression.args[1]) else expression.args[1:]
    return None


def deadline(expression: Expr) -> tuple[str, tuple[Expr, ...]] | None:
    """A comparison of the clock with a fixed moment, as its operation and the terms that add up to that."""
    if not isinstance(expression, Op) or expression.op not in _MIRRORED:
        return None
    left, right = expression.args
    for op, clock, limit in ((expression.op, left, right), (_MIRRORED[expression.op], right, left)):
        if (start := since(clock)) is not None and not uses_clock(limit):
            return op, (*start, limit)
    return None


def running_since(store: Assign) -> tuple[Expr, ...] | None:
    """As `since`, for a store that can be kept up without running its logic, if nothing reads it."""
    start = None if store.target.indexes else since(store.value)
    is_plain = all(isinstance(term, Ref) and not term.indexes for term in start or ())
    return start if is_plain else None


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
