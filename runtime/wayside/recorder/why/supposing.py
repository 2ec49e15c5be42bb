"""Runs a slice for every value of its inputs at once, to learn when a variable would come out otherwise.

Memory and the clock are as they really were. A value that depends on the inputs is a `dict`, from each value
that it can have to the formula for when it has it. A number that is not held can be any, and most that is
worked out from it can be anything. So can whatever else cannot be followed: that may add to the causes, but
never loses one.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from wayside.lang.operations import OPERATIONS, wrap
from wayside.lang.types import Raw
from wayside.recorder.why.formulas import FALSE, TRUE, Formulas
from wayside.recorder.why.schematic import ASSIGN, CLOCK, CONST, LOOP, PICK, TASK, WRAP, Packed, Stores, reach

_ANYTHING = None
#: Indexes, counts and states are followed through many cases. Times and measurements seldom repay that.
_MOST_CASES, _MOST_MEASURES = 24, 3
#: The trips of a loop that are followed beyond those that it really made.
_MOST_IMAGINED_TRIPS = 70
#: A statement is one piece of work, and so is a formula. Past half of this, no more trips are imagined.
_MOST_WORK = 400_000


@dataclass(frozen=True, slots=True)
class _Range:
    """Some number within these. No input is ever NaN."""

    low: float = -math.inf
    high: float = math.inf


class TooLong(Exception):
    """There is too much to follow."""


class Supposition:
    """`leaves` gives the formula "is as it is now" for each of the `inputs`."""

    def __init__(self, values: Sequence[Raw], forces: Mapping[int, Raw], inputs: Sequence[int]) -> None:
        self.formulas = formulas = Formulas()
        self.leaves = {slot: formulas.leaf() for slot in inputs}
        self._steps = 0
        self.values: list[Any] = list(values)
        for slot, leaf in self.leaves.items():
            other = (
                not values[slot]
                if type(values[slot]) is bool
                else _ANYTHING
                if type(values[slot]) is str
                else _Range()
            )
            self.values[slot] = {values[slot]: leaf, other: leaf ^ 1}
        # A force may be another value as well, but no store reaches past it.
        self._forces = forces
        self._replaced: dict[int, Any] = {}
        #: Formulas that hold wherever the present statement runs, and how many of those are FALSE now.
        self._assumed: set[int] = set()
        self._imagined = 0
        self._time, self._all_due = 0, False

    @property
    def work(self) -> int:
        return self._steps + len(self.formulas.now) // 2

    def scan(self, body: Packed, time: int, all_due: bool) -> bool:
        """Whether it changed anything."""
        self._time, self._all_due, self._replaced = time, all_due, {}
        self._run(body)
        return any(self.values[slot] != old for slot, old in self._replaced.items())

    def differs(self, slot: int, value: Raw) -> int:
        """The formula for when the slot does not have this value."""
        cases = _cases(self.values[slot])
        same = (when for case, when in cases.items() if case == value or (case != case and value != value))
        return next(same, FALSE) ^ 1

    def _run(self, body: Packed) -> None:
        self._steps += len(body) + 1
        if self.work > _MOST_WORK:
            raise TooLong
        for statement in body:
            if statement[0] == ASSIGN:
                target, value = statement[1], self._value(statement[2])
                if type(target) is int:
                    self._store(target, value)
                    continue
                for slot, when in _cases(self._pick(target)).items():
                    for each in reach(target) if slot is _ANYTHING else (slot,):
                        new = _ANYTHING if slot is _ANYTHING else value
                        self._store(each, self._choice(when, new, self.values[each]))
            elif statement[0] == LOOP:
                self._loop(*statement[1][0])
            elif statement[0] == TASK and self._all_due:
                self._run(statement[1][0][1])
            else:
                self._branch(statement[1])

    def _store(self, slot: int, value: Any) -> None:
        if slot not in self._forces:
            self._replaced.setdefault(slot, self.values[slot])
            self.values[slot] = value

    def _branch(self, arms: Packed) -> None:
        taken = []
        for condition, body, _, _ in arms:
            if (test := self._test(condition)) == TRUE:
                self._run(body)
                break
            if test != FALSE:
                leave = self._enter(test)
                self._run(body)
                taken.append((test, leave(), self._enter(test ^ 1)))
        for test, stored, leave in reversed(taken):
            self._merge(test, stored, leave())

    def _loop(self, condition: Packed, body: Packed, _place: int, stores: Stores) -> None:
        entered, spare = [], _MOST_IMAGINED_TRIPS
        while (test := self._test(condition)) != FALSE:
            if test != TRUE:
                entered.append((test, self._enter(test)))
            if self._imagined and ((spare := spare - 1) < 0 or self.work > _MOST_WORK // 2):
                for slot, _ in stores.fixed:
                    self._store(slot, _ANYTHING)
                break
            self._run(body)
        for test, leave in reversed(entered):
            self._merge(test, leave(), {})

    def _enter(self, test: int) -> Callable[[], dict[int, Any]]:
        """Go on where `test` holds. Gives a function that comes back, and gives what was stored meanwhile."""
        outer, self._replaced = self._replaced, {}
        assumed = set(self.formulas.conjuncts(test)) - self._assumed
        self._assumed |= assumed
        self._imagined += not self.formulas.now[test]

        def leave() -> dict[int, Any]:
            values, stored = self.values, {}
            for slot, old in self._replaced.items():
                stored[slot], values[slot] = values[slot], old
            self._replaced = outer
            self._assumed -= assumed
            self._imagined -= not self.formulas.now[test]
            return stored

        return leave

    def _merge(self, test: int, yes: dict[int, Any], no: dict[int, Any]) -> None:
        self._steps += len(yes) + len(no)
        for slot in yes | no:
            old = self.values[slot]
            self._store(slot, self._choice(test, yes.get(slot, old), no.get(slot, old)))

    def _choice(self, test: int, yes: Any, no: Any) -> Any:
        if test == TRUE or yes is no or yes == no:
            return yes
        ones, others, choice = _cases(yes), _cases(no), self.formulas.choice
        if _ANYTHING not in ones and _ANYTHING not in others and type(next(iter(ones))) is bool:
            return _truth(choice(test, ones.get(True, FALSE), others.get(True, FALSE)))
        return self._tidy(
            {it: choice(test, ones.get(it, FALSE), others.get(it, FALSE)) for it in ones | others}
        )

    def _tidy(self, cases: dict[Any, int]) -> Any:
        if FALSE in cases.values():
            cases = {case: when for case, when in cases.items() if when != FALSE}
        if len(cases) > _MOST_CASES or (len(cases) > _MOST_MEASURES and any(map(_is_measure, cases))):
            real = {case: when for case, when in cases.items() if self.formulas.now[when]}
            case, when = next(iter(real.items()), (_ANYTHING, TRUE))
            return _ANYTHING if case is _ANYTHING else {case: when, _ANYTHING: when ^ 1}
        return cases if len(cases) > 1 else next(iter(cases), _ANYTHING)

    def _read(self, slot: int) -> Any:
        if type(value := self.values[slot]) is not dict or not (assumed := self._assumed):
            return value
        for case, when in value.items():
            if when in assumed:
                return case
            if when ^ 1 in assumed:
                return self._tidy({it: when for it, when in value.items() if when ^ 1 not in assumed})
        return value

    def _test(self, expression: Packed) -> int:
        if type(value := self._value(expression)) is bool:
            return TRUE if value else FALSE
        cases = _cases(value)
        test = cases.get(True, FALSE)
        if _ANYTHING in cases:
            test = self.formulas.choice(cases[_ANYTHING], self.formulas.leaf(), test)
        return TRUE if test in self._assumed else FALSE if test ^ 1 in self._assumed else test

    def _pick(self, pick: Packed) -> Any:
        _, slot, indexes = pick
        for index, low, high, stride in indexes:
            if type(value := self._value(index)) is type(slot) is int and low <= value <= high:
                slot += (value - low) * stride
            else:
                slot = self._apply(partial(_offset, low, high, stride), [slot, value])
        return slot

    def _value(self, expression: Packed) -> Any:
        if type(expression) is int:
            return self._read(expression)
        op = expression[0]
        if op == CONST:
            return expression[1]
        if op in ("and", "or"):
            flip, result = op == "or", TRUE
            for term in expression[1:]:
                if (result := self.formulas.both(result, self._test(term) ^ flip)) == FALSE:
                    break
            return _truth(result ^ flip)
        if op == "not":
            return _truth(self._test(expression[1]) ^ 1)
        if op == PICK:
            if type(slots := self._pick(expression)) is int:
                return self._read(slots)
            return self._each(_cases(slots), lambda slot: slot if slot is _ANYTHING else self._read(slot))
        if op == WRAP:
            return self._apply(partial(wrap, type=expression[2]), [self._value(expression[1])])
        if op == CLOCK:
            return self._time
        if op == "select":
            if (test := self._test(expression[1])) in (TRUE, FALSE):
                return self._value(expression[2 if test else 3])
            return self._choice(test, self._value(expression[2]), self._value(expression[3]))
        return self._apply(OPERATIONS[op], [self._value(arg) for arg in expression[1:]])

    def _apply(self, function: Callable[..., Any], args: list[Any]) -> Any:
        for place, arg in enumerate(args):
            if arg is _ANYTHING:
                return _ANYTHING
            if type(arg) is dict:
                before, after = args[:place], args[place + 1 :]
                return self._each(arg, lambda case: self._apply(function, [*before, case, *after]))  # noqa: B023
        try:
            return _bounded(function, args) if _Range in map(type, args) else function(*args)
        except Exception:  # noqa: BLE001
            return _ANYTHING  # It would fault.

    def _each(self, cases: dict[Any, int], outcome: Callable[[Any], Any]) -> Any:
        both, either = self.formulas.both, self.formulas.either
        found: dict[Any, int] = {}
        self._steps += len(cases) // 4
        for case, when in cases.items():
            if type(results := outcome(case)) is not dict:
                found[results] = either(found[results], when) if results in found else when
                continue
            for result, also in results.items():
                found[result] = either(found.get(result, FALSE), both(when, also))
        if len(found) == 2 and all(type(result) is bool for result in found):
            return _truth(found[True])
        return self._tidy(found)


def _cases(value: Any) -> dict[Any, int]:
    return value if type(value) is dict else {value: TRUE}


def _bounded(function: Callable[..., Any], args: list[Any]) -> Any:
    """Only MIN, MAX and comparisons make use of a range: the highest of three levels is high if one is."""
    ranges = [it if type(it) is _Range else _Range(it, it) for it in args]
    if any(math.isnan(it.low) for it in ranges):
        return _ANYTHING
    if function in (min, max):
        return _Range(function(it.low for it in ranges), function(it.high for it in ranges))
    if function in (operator.lt, operator.le, operator.gt, operator.ge):
        a, b = ranges
        return result if (result := function(a.low, b.high)) == function(a.high, b.low) else _ANYTHING
    return _ANYTHING


def _is_measure(case: Any) -> bool:
    return type(case) is float or (type(case) is int and abs(case) > 1_000_000)


def _truth(formula: int) -> Any:
    return {True: formula, False: formula ^ 1} if formula > TRUE else formula == TRUE


def _offset(low: int, high: int, stride: int, slot: int, index: int) -> int | None:
    return slot + (index - low) * stride if low <= index <= high else _ANYTHING
