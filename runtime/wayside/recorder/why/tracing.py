"""Runs one scan of a slice, and keeps with every value the grounds for it.

The grounds are a graph. `a AND b` rests on ALL of its terms while it is TRUE, and on ANY of the FALSE ones
while it is not. An assignment rests on its value and on the conditions that let it run. A variable that an
arm would have changed, had it run, also rests on whatever kept that arm from running.
"""

from __future__ import annotations

from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum
from typing import Any

from wayside.lang.operations import OPERATIONS, wrap
from wayside.lang.types import Raw
from wayside.recorder.why.schematic import ASSIGN, CLOCK, CONST, LOOP, PICK, TASK, WRAP, Packed, Stores

_ORDERS = frozenset({"lt", "le", "gt", "ge"})
#: A loop that the watchdog would have ended, or one so long that its grounds would fill the memory.
_MOST_STATEMENTS = 400_000


class Untraceable(Exception):
    """The scan faults, or is too long to follow."""


class Basis(Enum):
    FOUND = "found"  # the value that the scan found in a variable: an input, a force or a memory
    STEP = "step"  # an assignment
    KEPT = "kept"  # its first part, which the arm that the others shut would have replaced
    ALL = "all"
    ANY = "any"
    TIMER = "timer"  # a comparison with the clock. Its value is a `Countdown`.


@dataclass(frozen=True, slots=True)
class Countdown:
    """Once it has run out, `left` goes on below zero."""

    is_running: bool
    left: int
    preset: int | None


@dataclass(eq=False, slots=True)
class Ground:
    """`rate` is 1 if the value grows with the clock, and -1 if it shrinks."""

    basis: Basis
    parts: Sequence[Ground] = ()
    slot: int = -1
    value: Any = None
    place: int = -1
    rate: int = 0
    is_copy: bool = False

    def kept_at(self) -> tuple[Ground, list[Ground]]:
        """The ground that a variable was kept at, and what shut the arms that would have changed it."""
        ground, shut = self, list[Ground]()
        while ground.basis is Basis.KEPT:
            shut += ground.parts[1:]
            ground = ground.parts[0]
        return ground, shut


@dataclass(slots=True)
class ScanTrace:
    """After `run`, `values` are those at the end of the scan. With `all_due`, every slow task runs.

    `starts` are the slots in which timers note when they began. They stand still, even as they are set.
    """

    values: list[Raw]
    forces: Mapping[int, Raw]
    time: int
    all_due: bool = False
    starts: Container[int] = ()
    statements: int = 0
    #: The first ground of each slot that was read, and the latest of each that was read or assigned.
    found: dict[int, Ground] = field(default_factory=dict)
    latest: dict[int, Ground] = field(default_factory=dict)
    _place: int = -1

    def run(self, body: Packed) -> ScanTrace:
        try:
            self._run(body, ())
        except Untraceable:
            raise
        except Exception as error:  # noqa: BLE001
            raise Untraceable(f"the logic faults: {error}") from None
        return self

    def ground(self, slot: int) -> Ground:
        if (ground := self.latest.get(slot)) is None:
            ground = self.latest[slot] = self.found[slot] = Ground(Basis.FOUND, (), slot, self.values[slot])
        return ground

    def _run(self, body: Packed, guards: tuple[Ground, ...]) -> None:
        self.statements += len(body) + 1
        if self.statements > _MOST_STATEMENTS:
            raise Untraceable("its loops are too long to follow")
        for statement in body:
            if statement[0] == ASSIGN:
                _, slot, expression, self._place, _ = statement
                value, ground = self._value(expression)
                parts = (ground, *guards) if ground else guards
                if type(slot) is not int:
                    slot, picked = self._pick(slot)
                    parts += picked
                if slot not in self.forces:
                    self.values[slot] = value = value + 0.0 if type(value) is float else value
                    rate = ground.rate if ground and slot not in self.starts else 0
                    self.latest[slot] = Ground(
                        Basis.STEP,
                        parts,
                        slot,
                        value,
                        self._place,
                        rate,
                        type(expression) is int and len(parts) == 1,
                    )
            elif statement[0] == LOOP:
                self._loop(statement[1][0], guards)
            elif statement[0] == TASK and self.all_due:
                self._run(statement[1][0][1], guards)
            else:
                self._branch(statement[1], guards)

    def _branch(self, arms: Packed, guards: tuple[Ground, ...]) -> None:
        shut: tuple[Ground, ...] = ()
        for number, (condition, body, self._place, stores) in enumerate(arms):
            place = self._place
            holds, ground = self._value(condition)
            own = (ground,) if ground else ()
            if holds:
                for later in arms[number + 1 :]:
                    self._keep(later[3], own, place)
                self._run(body, (*own, *shut, *guards))
                return
            self._keep(stores, own, place)
            shut += own

    def _loop(self, arm: Packed, guards: tuple[Ground, ...]) -> None:
        condition, body, place, stores = arm
        while True:
            self._place = place
            holds, ground = self._value(condition)
            if not holds:
                self._keep(stores, (ground,) if ground else (), place)
                return
            if ground:  # A trip runs only if those before it did.
                guards = (Ground(Basis.ALL, (ground, *guards)),)
            self._run(body, guards)

    def _keep(self, stores: Stores, shut: tuple[Ground, ...], place: int) -> None:
        """These stores did not run, because of `shut`."""
        if not shut:
            return
        values, latest = self.values, self.latest
        kept = {slot for slot, constant in stores.fixed if constant != values[slot]}
        for (_, slot, indexes), constant in stores.aimed:
            for index, low, high, stride in indexes:
                slot += (min(max(values[index], low), high) - low) * stride
            if constant != values[slot]:
                kept.add(slot)
        self.statements += len(kept) + len(stores.fixed) // 8
        for slot in kept.difference(self.forces):
            before = latest.get(slot) or self.ground(slot)
            latest[slot] = Ground(Basis.KEPT, (before, *shut), slot, values[slot], place, before.rate)

    def _pick(self, pick: Packed) -> tuple[int, tuple[Ground, ...]]:
        _, slot, indexes = pick
        grounds: tuple[Ground, ...] = ()
        for index, low, high, stride in indexes:
            value, ground = self._value(index)
            if not low <= value <= high:
                raise IndexError(f"index {value} is out of range {low}..{high}")
            slot += (value - low) * stride
            grounds += (ground,) if ground else ()
        return slot, grounds

    def _value(self, expression: Packed) -> tuple[Any, Ground | None]:
        """A value that nothing can change has no ground."""
        if type(expression) is int:
            return self.values[expression], self.latest.get(expression) or self.ground(expression)
        op = expression[0]
        if op == CONST:
            return expression[1], None
        if op in ("and", "or"):
            return self._connect(expression, op == "or")
        if op == "not":
            value, ground = self._value(expression[1])
            return not value, ground
        if op == PICK:
            slot, picked = self._pick(expression)
            return self.values[slot], _all(self.ground(slot), *picked)
        if op == WRAP:
            value, ground = self._value(expression[1])
            return wrap(value, expression[2]), ground
        if op == CLOCK:
            return self.time, Ground(Basis.ALL, rate=1)
        if op == "select":
            holds, test = self._value(expression[1])
            value, ground = self._value(expression[2 if holds else 3])
            return value, _all(ground, test)
        values, grounds = zip(*map(self._value, expression[1:]), strict=True)
        return self._operate(op, values, grounds)

    def _operate(
        self, op: str, values: Sequence[Any], grounds: Sequence[Ground | None]
    ) -> tuple[Any, Ground | None]:
        result, parts = OPERATIONS[op](*values), tuple(filter(None, grounds))
        if not any(part.rate for part in parts):
            return result, _all(*parts)
        rates = [ground.rate if ground else 0 for ground in grounds]
        if op in _ORDERS and (gain := rates[0] - rates[1]):
            side = 0 if rates[0] else 1
            ticking = grounds[side]
            is_elapsed = values[side] != self.time or bool(
                ticking and ticking.basis is Basis.ALL and ticking.parts
            )
            countdown = Countdown(
                is_running=result == ((op in ("lt", "le")) == (gain > 0)),
                left=(values[1] - values[0]) * (1 if gain > 0 else -1),
                preset=values[1 - side] if is_elapsed and rates[side] > 0 else None,
            )
            return result, Ground(Basis.TIMER, parts, -1, countdown, self._place)
        if op in ("min", "max"):
            rate = rates[values.index(result)]
        else:
            rate = sum(rates) if op == "add" else rates[0] - rates[1] if op == "sub" else 0
        return result, Ground(Basis.ALL, parts, rate=rate)

    def _connect(self, expression: Packed, decisive: bool) -> tuple[bool, Ground | None]:
        """Unlike the scan, this goes on past the first term that decides, since others may decide too."""
        deciding: list[Ground | None] = []
        others = []
        for term in expression[1:]:
            try:
                value, ground = self._value(term)
            except Exception:
                if not deciding:
                    raise
                break
            if bool(value) is decisive:
                deciding.append(ground)
            elif ground:
                others.append(ground)
        if not deciding:
            every = Ground(Basis.ALL, others, place=self._place) if len(others) > 1 else _all(*others)
            return not decisive, every
        if len(deciding) == 1 or not all(deciding):
            return decisive, deciding[0] if all(deciding) else None
        return decisive, Ground(Basis.ANY, tuple(filter(None, deciding)), place=self._place)


def start_of(timer: Ground, moments: Container[int]) -> int:
    """The slot of the moment that a timer counts from or toward, or -1."""
    pending = sorted(timer.parts, key=lambda part: not part.rate)
    for ground in pending:
        if ground.slot in moments and not ground.rate:
            return ground.slot
        pending += ground.parts if len(pending) < 100 else ()
    return -1


def _all(*grounds: Ground | None) -> Ground | None:
    """The first gives the rate."""
    parts = tuple(filter(None, grounds))
    if len(parts) < 2:
        return parts[0] if parts else None
    return Ground(Basis.ALL, parts, rate=grounds[0].rate if grounds[0] else 0)
