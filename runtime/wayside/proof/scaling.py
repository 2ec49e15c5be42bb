"""Scaled readings: reals made from one integer and constants, such as `INT_TO_REAL(raw) * 0.01 - 40.0`.

Rounding keeps order, so such a real only rises, or only falls, with its integer. Comparing it with a constant
is then exactly a comparison of the integer, which costs a solver nothing.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from wayside.lang.ir import Op
from wayside.lang.operations import OPERATIONS, wrap
from wayside.proof.terms import BOOL, Term, Terms

_KEEP_ORDER = ("add", "sub", "mul", "fdiv", "neg", "min", "max", "wrap", "lt", "le", "gt", "ge")


@dataclass(frozen=True, slots=True)
class Scaled:
    """`steps`, applied in turn to `integer`, which lies from `low` to `high`. No step gives NaN."""

    integer: Term
    low: int
    high: int
    steps: tuple[Callable[[Any], Any], ...] = (float,)

    def at(self, number: Any) -> Any:
        for step in self.steps:
            number = step(number)
        return number

    @property
    def is_finite(self) -> bool:
        return math.isfinite(self.at(self.low)) and math.isfinite(self.at(self.high))

    def then(self, node: Op, args: list[Term], position: int) -> Scaled | None:
        """The operation with this as its argument at `position`, if that keeps or reverses the order."""
        others = [arg.value for n, arg in enumerate(args) if n != position]
        if node.op not in _KEEP_ORDER or not all(v is not None and math.isfinite(v) for v in others):
            return None
        if (node.op in ("mul", "fdiv") and others == [0]) or (node.op == "fdiv" and position):
            return None
        operation = OPERATIONS.get(node.op, partial(wrap, type=node.type))

        def step(value: Any) -> Any:
            return operation(*others[:position], value, *others[position:])

        return Scaled(self.integer, self.low, self.high, (*self.steps, step))

    def as_test(self, terms: Terms) -> Term:
        """When the last step is a comparison: the same test, on the integer."""
        before, after, first = self.low, self.high, self.at(self.low)
        if first == self.at(after):
            return terms.constant(first)
        while after - before > 1:
            middle = (before + after) // 2
            before, after = (middle, after) if self.at(middle) == first else (before, middle)
        return terms.apply(BOOL, "<" if first else ">=", self.integer, terms.constant(after))
