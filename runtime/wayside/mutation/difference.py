"""Where a changed program differs from the original, and a way to watch for that while the original runs.

Until a changed statement gives another result than the original one, the two programs do exactly the same.
So one run of the original, with a test before each such statement, shows which changes it cannot notice.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from wayside.lang import ir
from wayside.lang.ir import Arm, Assign, Clock, Const, Expr, If, Inlined, Ref, Role, Variable, While
from wayside.lang.operations import apply
from wayside.lang.types import BOOL, Kind
from wayside.mutation.flow import Node, Path, bodies, may_fault, written_by
from wayside.text.diagnostics import Source

_TRUE = Const(True, BOOL)
_NOWHERE = Source("", "").span()


@dataclass(frozen=True)
class Divergence:
    """The programs may part before statement `number` of the body at `path`, but only `when` this holds."""

    path: Path
    number: int
    when: Expr


@dataclass(frozen=True)
class ProgramChange:
    """`written` is what the changed statements may assign, and `initial` the slots that start otherwise."""

    divergences: tuple[Divergence, ...]
    written: frozenset[Node]
    initial: frozenset[int]

    @property
    def can_be_watched(self) -> bool:
        return not self.initial


def difference(old: ir.Program, new: ir.Program) -> ProgramChange | None:
    """None if they do not have the same variables, so that they cannot be compared."""
    shapes = [(len(it.variables), it.tasks, it.presses, it.starts, it.weights) for it in (old, new)]
    if shapes[0] != shapes[1]:
        return None
    pairs = enumerate(zip(old.variables, new.variables, strict=True))
    unlike = {slot: (a, b) for slot, (a, b) in pairs if a != b}
    if any(replace(a, initial=b.initial) != b for a, b in unlike.values()):
        return None
    found = list(_changes(old.body, new.body, (), ()))
    written = frozenset(node for _, call, changed in found for node in written_by(old, changed, call))
    # A constant that was folded into the statements is compared there.
    read = ir.reads(old.body) | ir.reads(new.body) if unlike else frozenset()
    initial = frozenset(slot for slot, (a, _) in unlike.items() if slot in read or not a.constant)
    return ProgramChange(tuple(divergence for divergence, _, _ in found), written | set(unlike), initial)


def watching(program: ir.Program, watched: Mapping[str, ProgramChange]) -> ir.Program:
    """The program with a new BOOL of each name, which is TRUE once that change would have acted."""
    tests: dict[Path, dict[int, list[ir.Stmt]]] = defaultdict(lambda: defaultdict(list))
    for slot, each in enumerate(watched.values(), len(program.variables)):
        flag = Ref(slot, BOOL)
        for at in each.divergences:
            first = apply("and", BOOL, apply("not", BOOL, flag), at.when)
            tests[at.path][at.number].append(If((Arm(first, (Assign(flag, _TRUE, _NOWHERE),), _NOWHERE),)))
    on_the_way = {path[:length] for path in tests for length in range(len(path) + 1)}

    def rebuilt(body: ir.Body, path: Path) -> ir.Body:
        if path not in on_the_way:
            return body
        result: list[ir.Stmt] = []
        for number, statement in enumerate(body):
            inner = [rebuilt(it, (*path, number, which)) for which, it in enumerate(bodies(statement))]
            result += [*tests[path][number], with_bodies(statement, inner)]
        return (*result, *tests[path][len(body)])

    flags = (Variable(name, BOOL, False, Role.GLOBAL) for name in watched)
    return replace(program, variables=(*program.variables, *flags), body=rebuilt(program.body, ()))


def with_bodies(statement: ir.Stmt, inner: Sequence[ir.Body]) -> ir.Stmt:
    if isinstance(statement, If):
        arms = (replace(arm, body=body) for arm, body in zip(statement.arms, inner, strict=False))
        return If(tuple(arms), inner[-1])
    return statement if isinstance(statement, Assign) else replace(statement, body=inner[0])


def _changes(
    old: ir.Body, new: ir.Body, path: Path, call: Path
) -> Iterator[tuple[Divergence, Path, ir.Body]]:
    """Each comes with the path of its call, and with both forms of the statements that it affects."""
    if len(old) != len(new):
        start = 0
        while start < min(len(old), len(new)) and _alike(old[start], new[start]):
            start += 1
        old, new = old[start:], new[start:]
        while old and new and _alike(old[-1], new[-1]):
            old, new = old[:-1], new[:-1]
        yield Divergence(path, start, _TRUE), call, old + new
        return
    for number, (a, b) in enumerate(zip(old, new, strict=True)):
        if (when := _may_differ(a, b)) is not None:
            yield Divergence(path, number, when), call, (a, b)
        if type(a) is type(b) and not isinstance(a, While) and len(bodies(a)) == len(bodies(b)):
            for which, pair in enumerate(zip(bodies(a), bodies(b), strict=True)):
                inner = (*path, number, which)
                yield from _changes(*pair, inner, inner if isinstance(a, Inlined) else call)


def _alike(a: ir.Stmt, b: ir.Stmt) -> bool:
    return not any(_changes((a,), (b,), (), ()))


def _may_differ(a: ir.Stmt, b: ir.Stmt) -> Expr | None:
    """When they may act differently, their inner statements aside. None if they are written alike."""
    match a, b:
        case Assign(), Assign() if a.target == b.target:
            return None if a.value == b.value else _unequal(a.value, b.value)
        case Assign(), Assign():
            return apply("or", BOOL, _unequal(a.target, a.value), _unequal(b.target, b.value))
        case If(), If() if len(a.arms) == len(b.arms):
            pairs = [(x.condition, y.condition) for x, y in zip(a.arms, b.arms, strict=True)]
            tests = [_unequal(x, y) for x, y in pairs if x != y]
            return apply("or", BOOL, *tests) if tests else None
        case Inlined(), Inlined():
            return None
        case While(), While() if a.condition == b.condition:
            # A loop counts as one statement, since a change within it also changes what the watchdog counts.
            return _TRUE if any(_changes(a.body, b.body, (), ())) else None
    return _TRUE


def _unequal(a: Expr, b: Expr) -> Expr:
    """TRUE where comparing could fault, miss the sign of a zero, or make the simulator run every scan."""
    timed = a.type.kind is not Kind.BOOL and any(isinstance(part, Clock) for part in ir.parts(a, b))
    if timed or a.type.kind is Kind.REAL or a.type.kind is not b.type.kind or may_fault(a, b):
        return _TRUE
    return apply("ne", BOOL, a, b)
