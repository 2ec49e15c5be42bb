"""Runs the IR on values that each stand for many. Where a test may go either way, it takes both."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from functools import partial
from typing import Generic, TypeVar

from wayside.engine.work import Tariff
from wayside.lang import ir
from wayside.lang.ir import Arm, Assign, Clock, Const, Expr, If, Op, Ref, Role, While
from wayside.lang.types import BOOL, Scalar

V = TypeVar("V")
R = TypeVar("R")

#: The trips of all loops in one scan. More would take too long to follow.
_MOST_TRIPS = 50_000


class MayFault(Exception):
    """This walk cannot show that the scan gets past its present statement."""


class Walker(ABC, Generic[V]):
    """One scan. A subclass says what a value is. A BOOL is a value too."""

    def __init__(self, variables: Sequence[ir.Variable], tariff: Tariff) -> None:
        #: What the scan has stored. None is a temporary that is no longer followed, and may hold anything.
        self.stored: dict[int, V | None] = {}
        self._variables, self._tariff = variables, tariff
        self._before: dict[int, V | None] = {}  # what the present branch has overwritten
        self._temporaries: list[int] = []  # those that the calls now running have stored to
        self._known: dict[int, V] = {}  # what the tests on the way to this branch say of a slot
        self._fuel: int | None = None
        self._trips = 0
        self._work: dict[int, int] = {}

    @abstractmethod
    def initial(self, slot: int) -> V:
        """The slot's value before the scan."""

    @abstractmethod
    def anything(self, type: Scalar) -> V: ...

    @abstractmethod
    def leaf(self, node: Const | Clock) -> V: ...

    @abstractmethod
    def operate(self, node: Op, args: list[V]) -> V:
        """Any operation but `and`, `or` and `select`."""

    @abstractmethod
    def truth(self, value: V) -> bool | None:
        """None if it may be either."""

    @abstractmethod
    def either(self, condition: V, yes: V, no: V) -> V: ...

    @abstractmethod
    def picks(self, index: ir.Index) -> list[tuple[V, int]]:
        """Each number that the index may have, and when it does."""

    def learn(self, test: Op, holds: bool) -> None:
        """May call `note` with what follows from a comparison."""

    def one_of(self, cases: list[tuple[V, V]]) -> V:
        """The value beside the one condition that holds."""
        *others, (_, result) = cases
        for condition, value in others:
            result = self.either(condition, value, result)
        return result

    def get(self, slot: int) -> V:
        if slot in self._known:
            return self._known[slot]
        value = self.stored.get(slot)
        return self._unset(slot) if value is None else value

    def _unset(self, slot: int) -> V:
        variable = self._variables[slot]
        return self.anything(variable.type) if variable.role is Role.TEMP else self.initial(slot)

    def note(self, slot: int, value: V) -> None:
        self._known[slot] = value

    def run(self, body: ir.Body) -> None:
        for statement in body:
            if isinstance(statement, Assign):
                self._store(statement.target, self.value(statement.value))
            elif isinstance(statement, If):
                self._branch(statement.arms, statement.otherwise)
            elif isinstance(statement, While):
                self._loop(statement)
            else:
                self._call(statement)

    def value(self, node: Expr) -> V:
        if isinstance(node, Ref):
            if not node.indexes:
                return self.get(node.slot)
            return self.one_of([(condition, self.get(slot)) for condition, slot in self._places(node)])
        if not isinstance(node, Op):
            return self.leaf(node)
        if node.op == "select":
            return self._choose(node.args[0], *(partial(self.value, side) for side in node.args[1:]))
        if node.op in ("and", "or"):
            return self._connect(node, 0)
        return self.operate(node, [self.value(arg) for arg in node.args])

    def _call(self, call: ir.Inlined) -> None:
        """Nothing needs its temporaries afterwards, and merging them would be most of the work."""
        outer, self._temporaries = self._temporaries, []
        self.run(call.body)
        for slot in self._temporaries:
            self._set(slot, None)
        self._temporaries = outer

    def _flag(self, truth: bool) -> V:
        return self.leaf(Const(truth, BOOL))

    def _connect(self, node: Op, first: int) -> V:
        if first == len(node.args) - 1:
            return self.value(node.args[first])
        rest, decided = partial(self._connect, node, first + 1), partial(self._flag, node.op == "or")
        return self._choose(node.args[first], *((decided, rest) if node.op == "or" else (rest, decided)))

    def _choose(self, test: Expr, yes: Callable[[], V], no: Callable[[], V]) -> V:
        condition = self.value(test)
        if (truth := self.truth(condition)) is not None:
            return yes() if truth else no()
        return self.either(condition, self._given(test, True, yes), self._given(test, False, no))

    def _given(self, test: Expr, holds: bool, work: Callable[[], R]) -> R:
        known = self._known
        self._known = dict(known)
        self._assume(test, holds)
        result = work()
        self._known = known
        return result

    def _assume(self, test: Expr, holds: bool) -> None:
        if isinstance(test, Ref) and not test.indexes:
            self.note(test.slot, self._flag(holds))
        elif not isinstance(test, Op):
            return
        elif test.op == "not":
            self._assume(test.args[0], not holds)
        elif test.op == ("and" if holds else "or"):
            for arg in test.args:
                self._assume(arg, holds)
        else:
            self.learn(test, holds)

    def _places(self, ref: Ref) -> list[tuple[V, int]]:
        places = [(self._flag(True), ref.slot)]
        for index in ref.indexes:
            picks = self.picks(index)
            places = [
                (self.either(so_far, picked, self._flag(False)), slot + (n - index.low) * index.stride)
                for so_far, slot in places
                for picked, n in picks
            ]
        return places

    def _set(self, slot: int, value: V | None) -> None:
        if slot not in self._before:
            self._before[slot] = self.stored.get(slot)
        self.stored[slot] = value
        self._known.pop(slot, None)

    def _store(self, target: Ref, value: V) -> None:
        places = self._places(target) if target.indexes else ()
        if self._variables[target.slot].role is Role.TEMP:
            self._temporaries.append(target.slot)
        if len(places) <= 1:
            self._set(places[0][1] if places else target.slot, value)
            return
        for condition, slot in places:
            self._set(slot, self.either(condition, value, self.get(slot)))

    def _changes(self) -> dict[int, V | None]:
        return {slot: self.stored[slot] for slot in self._before}

    def _aside(self, work: Callable[[], None]) -> dict[int, V | None]:
        """What `work` would store, with the variables left as they were."""
        before, self._before = self._before, {}
        work()
        changes = self._changes()
        self.stored |= self._before
        self._before = before
        return changes

    def _merged(self, condition: V, yes: dict[int, V | None], no: dict[int, V | None]) -> dict[int, V | None]:
        merged = yes | no
        for slot in merged:
            a, b = yes.get(slot, self.stored.get(slot)), no.get(slot, self.stored.get(slot))
            if a is not None or b is not None:
                sides = (self._unset(slot) if side is None else side for side in (a, b))
                merged[slot] = self.either(condition, *sides)
        return merged

    def _branch(self, arms: tuple[Arm, ...], otherwise: ir.Body) -> None:
        for number, arm in enumerate(arms):
            condition = self.value(arm.condition)
            if (truth := self.truth(condition)) is None:
                sides = partial(self.run, arm.body), partial(self._branch, arms[number + 1 :], otherwise)
                yes = self._given(arm.condition, True, partial(self._aside, sides[0]))
                no = self._given(arm.condition, False, partial(self._aside, sides[1]))
                for slot, value in self._merged(condition, yes, no).items():
                    self._set(slot, value)
                return
            if truth:
                self.run(arm.body)
                return
        self.run(otherwise)

    def _loop(self, loop: While) -> None:
        """Follows the run that stays in the loop, and notes what it has stored wherever it may leave."""
        exits: list[tuple[V, dict[int, V | None]]] = []
        if id(loop) not in self._work:
            self._work[id(loop)] = self._tariff.dearest_trip(loop)

        def go_round() -> None:
            while (truth := self.truth(condition := self.value(loop.condition))) is not False:
                if truth is None:
                    exits.append((condition, self._changes()))
                    self._assume(loop.condition, True)
                self._fuel, self._trips = (self._fuel or 0) - self._work[id(loop)], self._trips + 1
                if self._fuel < 0 or self._trips > _MOST_TRIPS:
                    raise MayFault
                self.run(loop.body)

        outermost, known = self._fuel is None, self._known
        self._fuel, self._known = self._tariff.allowed if outermost else self._fuel, dict(known)
        result = self._aside(go_round)
        self._fuel, self._known = None if outermost else self._fuel, known
        for condition, changes in reversed(exits):
            result = self._merged(condition, result, changes)
        for slot, value in result.items():
            self._set(slot, value)
