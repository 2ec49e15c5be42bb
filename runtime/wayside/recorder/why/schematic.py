"""The IR as plain tuples, and the part of it that bears on a variable.

A running site holds no IR, and to unpickle Gary's takes most of a second. This form loads ten times as fast.

An *expression* is a slot's number, or a tuple that starts with `CONST`, `CLOCK`, `PICK` (a slot and its
indexes), `WRAP` (a value and its type) or the name of an operation. A *statement* starts with:

- `ASSIGN`, then the target, the value, its place and the slots that it may read;
- `BRANCH`, then the arms, each a condition, a body, a place and the slots that it may read;
- `LOOP`, then one such arm;
- `TASK`, then the one arm that runs a slow task's program when it is due;
- `CALL`, then a body into which no temporary carries a value.
"""

from __future__ import annotations

import pickle
import zlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any

from wayside.engine.image import Image
from wayside.lang import ir
from wayside.lang.ir import Role
from wayside.text.diagnostics import Span

CONST, CLOCK, PICK, WRAP = "const", "clock", "pick", "wrap"
ASSIGN, BRANCH, LOOP, TASK, CALL = range(5)
ALWAYS = (CONST, True)

#: Tuples of mixed types, as above.
Packed = Any
#: A file of the site, a line, the rung or element there, and the library block that this line called, if any.
Location = tuple[str, int, str, str]


class Stores:
    """What a body may assign. With each target goes the constant that it is given, or else None."""

    def __init__(self, body: Packed, is_loop: bool, tested: Sequence[int]) -> None:
        self._body, self._is_loop = body, is_loop
        #: The slots that its arm's condition may read.
        self.tested = tested

    @cached_property
    def targets(self) -> list[tuple[Packed, Any]]:
        found = []
        for statement in self._body:
            if statement[0] == ASSIGN:
                _, target, value, _, _ = statement
                found.append((target, value[1] if type(value) is not int and value[0] == CONST else None))
            else:
                found += [it for arm in statement[1] for it in arm[3].targets]
        return found

    @cached_property
    def aimed(self) -> list[tuple[Packed, Any]]:
        """The picks whose indexes are variables that the body leaves alone."""
        return [it for it in self.targets if self._is_aimed(it[0])]

    @cached_property
    def fixed(self) -> set[tuple[int, Any]]:
        """Every slot of the other targets."""
        others = (it for it in self.targets if not self._is_aimed(it[0]))
        return {(slot, constant) for target, constant in others for slot in reach(target)}

    @cached_property
    def _assigned(self) -> set[int]:
        return {target for target, _ in self.targets if type(target) is int}

    def _is_aimed(self, target: Packed) -> bool:
        if type(target) is int or self._is_loop:
            return False
        return all(type(index) is int and index not in self._assigned for index, *_ in target[2])


@dataclass(frozen=True, slots=True)
class Schematic:
    """Statements give their `places` by number."""

    body: Packed
    places: Sequence[Location]
    temporaries: frozenset[int]

    def slice(self, slots: Iterable[int], over_scans: bool = False) -> tuple[Packed, set[int]]:
        """What bears on these slots in one scan, or in any number, and the slots that it reads.

        It has no `CALL`. Each arm has, in place of what it reads, its `Stores`.
        """
        live = set(slots)
        while True:
            known = len(live)
            body = self._kept(self.body, live)
            live -= self.temporaries
            if not over_scans or len(live) == known:
                return body, live

    def _kept(self, body: Packed, live: set[int]) -> list[Packed]:
        kept = []
        for statement in reversed(body):
            kind = statement[0]
            if kind == ASSIGN:
                target = statement[1]
                if target in live if type(target) is int else not live.isdisjoint(reach(target)):
                    live.update(statement[4])
                    kept.append(statement)
            elif kind == CALL:
                outer = live & self.temporaries
                live -= outer
                kept += reversed(self._kept(statement[1], live))
                live -= self.temporaries
                live |= outer
            else:
                known, arms = len(live), self._kept_arms(statement[1], live, kind == LOOP)
                while kind == LOOP and len(live) > known:
                    known, arms = len(live), self._kept_arms(statement[1], live, kind == LOOP)
                if arms:
                    kept.append((kind, arms))
        kept.reverse()
        return kept

    def _kept_arms(self, arms: Packed, live: set[int], is_loop: bool) -> list[Packed]:
        kept: list[Packed] = []
        for condition, body, place, reads in reversed(arms):
            if (body := self._kept(body, live)) or kept:
                live.update(reads)
                kept.append((condition, body, place, Stores(body, is_loop, reads)))
        kept.reverse()
        return kept


def with_schematic(image: Image, program: ir.Program) -> Image:
    packer = _Packer(program)
    body = packer.body(program.body, ("", 0, "", ""))
    temporaries = frozenset(n for n, it in enumerate(program.variables) if it.role is Role.TEMP)
    packed = pickle.dumps(Schematic(body, tuple(packer.places), temporaries), pickle.HIGHEST_PROTOCOL)
    return replace(image, schematic=zlib.compress(packed, 1))


@lru_cache(maxsize=2)
def unpacked(packed: bytes) -> Schematic:
    schematic: Schematic = pickle.loads(zlib.decompress(packed))
    return schematic


@lru_cache(maxsize=2)
def bearing_on(packed: bytes, slots: frozenset[int]) -> tuple[Packed, frozenset[int]]:
    """The slice over any number of scans. A look back needs it twice: to find a stretch, and to play it."""
    body, cone = unpacked(packed).slice(slots, over_scans=True)
    return body, frozenset(cone)


def settled_by(body: Packed, known: set[int]) -> set[int] | None:
    """The `known` slots, and those that a slice always assigns. None if it may read one that is neither."""
    known = set(known)
    for statement in body:
        if statement[0] == ASSIGN:
            if not known.issuperset(statement[4]):
                return None
            known.update([statement[1]] if type(statement[1]) is int else ())
            continue
        arms = [
            settled_by(arm[1], known) if known.issuperset(arm[3].tested) else None for arm in statement[1]
        ]
        if None in arms:
            return None
        if statement[0] == BRANCH and statement[1][-1][0] == ALWAYS:
            known = set.intersection(*(it for it in arms if it is not None))
    return known


def reach(target: Packed) -> Sequence[int]:
    """Every slot that a slot's number or a `PICK` can name."""
    if type(target) is int:
        return (target,)
    _, first, ((_, low, high, stride), *rest) = target
    slots: Sequence[int] = range(first, first + (high - low + 1) * stride, stride)
    for _, low, high, stride in rest:
        slots = [slot + k * stride for slot in slots for k in range(high - low + 1)]
    return slots


class _Packer:
    def __init__(self, program: ir.Program) -> None:
        self.places: dict[Location, int] = {}
        self._tasks = {n for n, it in enumerate(program.variables) if it.name.startswith("task ")}
        # Like tuples are made one, so that they are pickled and loaded once.
        self._alike: dict[object, Packed] = {}
        self._reads: list[int] = []
        self._reaches: list[Sequence[int]] = []

    def body(self, body: ir.Body, caller: Location) -> Packed:
        return tuple([self._statement(statement, caller) for statement in body])

    def _statement(self, statement: ir.Stmt, caller: Location) -> Packed:
        if isinstance(statement, ir.Assign):
            target, value = self._target(statement.target), self._expression(statement.value)
            return ASSIGN, target, value, self._place(statement.span, caller), self._read()
        if isinstance(statement, ir.Inlined):
            file, line, within, block = _located(statement.span, caller)
            return CALL, self.body(statement.body, (file, line, within, block or statement.name))
        if isinstance(statement, ir.While):
            return LOOP, (self._arm(statement, caller),)
        arms = [self._arm(arm, caller) for arm in statement.arms]
        if statement.otherwise:
            arms.append((ALWAYS, self.body(statement.otherwise, caller), arms[-1][2], ()))
        is_task = self._tasks and not self._tasks.isdisjoint(arms[0][3])
        return TASK if is_task else BRANCH, tuple(arms)

    def _arm(self, arm: ir.Arm | ir.While, caller: Location) -> Packed:
        condition, reads = self._expression(arm.condition), self._read()
        inner = _located(arm.span, caller)
        return condition, self.body(arm.body, inner), self._place(arm.span, caller), reads

    def _place(self, span: Span, caller: Location) -> int:
        return self.places.setdefault(_located(span, caller), len(self.places))

    def _read(self) -> tuple[int, ...]:
        """The slots of the expressions since the last call."""
        reads = (*self._reads, *(slot for slots in self._reaches for slot in slots))
        self._reads.clear()
        self._reaches.clear()
        read: tuple[int, ...] = self._alike.setdefault(reads, reads) if len(reads) > 1 else reads
        return read

    def _target(self, ref: ir.Ref) -> Packed:
        if not ref.indexes:
            return ref.slot
        return (
            PICK,
            ref.slot,
            tuple((self._expression(it.value), it.low, it.high, it.stride) for it in ref.indexes),
        )

    def _expression(self, expression: ir.Expr) -> Packed:
        if isinstance(expression, ir.Ref):
            packed = self._target(expression)
            if expression.indexes:
                self._reaches.append(reach(packed))
            else:
                self._reads.append(packed)
            return packed
        if isinstance(expression, ir.Const):
            value = expression.value
            return self._alike.setdefault((type(value), value), (CONST, value))
        if isinstance(expression, ir.Clock):
            return (CLOCK,)
        args = [self._expression(arg) for arg in expression.args]
        return (WRAP, args[0], expression.type) if expression.op == "wrap" else (expression.op, *args)


def _located(span: Span, caller: Location) -> Location:
    """A recording keeps the library without its layout, and its lines mean little to a maintainer anyway."""
    return (
        caller if span.source.name.startswith("library/") else (span.source.name, span.line, span.within, "")
    )
