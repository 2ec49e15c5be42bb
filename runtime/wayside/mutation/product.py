"""The original and the changed logic as one program, which runs both on the same inputs and compares them.

Only the variables that the change can reach need comparing. There are two forms:

- In step: each scan of the changed logic starts from the original's state. If no output and no state can
  differ after one scan, none ever does. This is quick to prove, but fails where only hidden state differs.
- Apart: the changed logic keeps its own copy of that state, and only the outputs are compared.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

from wayside.lang import ir
from wayside.lang.ir import Assign, Expr, If, Inlined, Op, Ref, Role, Variable, While
from wayside.lang.operations import apply
from wayside.lang.types import BOOL, Kind
from wayside.mutation.difference import ProgramChange
from wayside.mutation.flow import FAULT, bodies, slots_read
from wayside.text.diagnostics import Source

_NOWHERE = Source("", "").span()
_SET_FROM_OUTSIDE = (Role.INPUT, Role.QUALITY, Role.COMMAND, Role.PARAMETER)


@dataclass(frozen=True)
class ProductProgram:
    """The slot `differs` is TRUE after a scan in which one of the `pairs` differs. Each ends with its test.

    If the change `may_fault`, or may prevent a fault, the proof must also rule out every fault.
    """

    program: ir.Program
    pairs: tuple[tuple[Ref, Ref, Expr], ...]
    differs: int
    may_fault: bool


def side_by_side(
    old: ir.Program,
    new: ir.Program,
    change: ProgramChange,
    reached: frozenset[int],
    outputs: frozenset[int],
    apart: bool,
) -> ProductProgram | None:
    """None if this form cannot compare them."""
    variables, size = old.variables, len(old.variables)
    outside = {slot for slot, it in enumerate(variables) if it.role in _SET_FROM_OUTSIDE}
    if change.initial & outside or reached & {*old.starts, *old.weights.values()}:
        return None  # a restart moves a retained timer's start, and would not move its twin
    carried = _read_before_assigned(old.body) | _read_before_assigned(new.body)
    state = {slot for slot in reached & carried if variables[slot].role is not Role.TEMP}
    kept = change.initial | ((state | (reached & outputs)) - outside if apart else set())
    compared = sorted((reached & outputs) | (state - kept))
    if any(variables[slot].type.kind is Kind.REAL for slot in compared):
        return None  # 0.0 equals -0.0, and NaN equals nothing

    def both(slot: int) -> tuple[Ref, Ref]:
        return Ref(slot, variables[slot].type), Ref(slot + size, variables[slot].type)

    first, second = tuple(_flattened(old.body)), tuple(_flattened(new.body))
    shared = 0 if kept else _unchanged_start(old, change)
    own = second[shared:]
    used = ir.reads(own) | set(compared)
    copies = [Assign(both(slot)[1], both(slot)[0], _NOWHERE) for slot in sorted(used - kept)]
    pairs = tuple((a, b, apply("ne", BOOL, a, b)) for a, b in map(both, compared))
    verdict = Assign(Ref(2 * size, BOOL), apply("or", BOOL, *(test for _, _, test in pairs)), _NOWHERE)
    twins = (replace(it, name=f"changed {it.name}", role=_role_of_twin(it)) for it in new.variables)
    program = replace(
        old,
        variables=(*variables, *twins, Variable("differs", BOOL, False, Role.HIDDEN)),
        body=(*first[:shared], *copies, *first[shared:], *_moved(own, size), verdict),
    )
    return ProductProgram(program, pairs, 2 * size, FAULT in reached)


def _role_of_twin(variable: Variable) -> Role:
    return Role.TEMP if variable.role is Role.TEMP else Role.HIDDEN


def _flattened(body: ir.Body) -> Iterator[ir.Stmt]:
    """With the outermost calls, which are those of the programs, written out."""
    for statement in body:
        yield from statement.body if isinstance(statement, Inlined) else (statement,)


def _unchanged_start(old: ir.Program, change: ProgramChange) -> int:
    """How many flattened statements come before the first change. Those need to run only once."""
    places = [(*it.path, it.number) for it in change.divergences]
    top, *inner = min(places, default=(0,))
    within = inner[1] if inner and isinstance(old.body[top], Inlined) else 0
    return len(list(_flattened(old.body[:top]))) + within


def _read_before_assigned(scan: ir.Body) -> set[int]:
    """The slots whose values from the scan before may be read."""
    found: set[int] = set()

    def walk(body: ir.Body, assigned: set[int]) -> None:
        for statement in body:
            found.update(slots_read(*ir.operands(statement)) - assigned)
            if isinstance(statement, Assign) and not statement.target.indexes:
                assigned.add(statement.target.slot)
            for inner in bodies(statement):
                if isinstance(statement, Inlined):
                    walk(inner, assigned)
                else:
                    perhaps = {it.target.slot for it in ir.statements(inner) if isinstance(it, Assign)}
                    perhaps -= assigned
                    walk(inner, assigned)
                    assigned -= perhaps

    walk(scan, set())
    return found


def _moved(body: ir.Body, by: int) -> ir.Body:
    def ref(it: Ref) -> Ref:
        return Ref(it.slot + by, it.type, tuple(replace(i, value=value(i.value)) for i in it.indexes))

    def value(it: Expr) -> Expr:
        if isinstance(it, Op):
            return Op(it.op, tuple(map(value, it.args)), it.type)
        return ref(it) if isinstance(it, Ref) else it

    def statement(it: ir.Stmt) -> ir.Stmt:
        if isinstance(it, Assign):
            return replace(it, target=ref(it.target), value=value(it.value))
        if isinstance(it, If):
            arms = (
                replace(arm, condition=value(arm.condition), body=_moved(arm.body, by)) for arm in it.arms
            )
            return If(tuple(arms), _moved(it.otherwise, by))
        if isinstance(it, While):
            return replace(it, condition=value(it.condition), body=_moved(it.body, by))
        return replace(it, body=_moved(it.body, by))

    return tuple(map(statement, body))
