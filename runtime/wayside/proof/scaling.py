"""Scaled values: numbers made from one other and constants, such as `INT_TO_REAL(raw) * 0.01 - 40.0`.

Rounding keeps order, so such a number only rises, or only falls, with its source. Comparing it with a
constant is then exactly a comparison of the source, which costs a solver nothing.
"""

from __future__ import annotations

import math
import struct
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from wayside.lang.ir import Op
from wayside.lang.operations import OPERATIONS, wrap
from wayside.lang.types import Kind
from wayside.proof.limits import Limits
from wayside.proof.terms import BOOL, FLOAT, Term, Terms

_KEEP_ORDER = ("add", "sub", "mul", "fdiv", "neg", "min", "max", "wrap", "clamp", "real", "round", "trunc")
_COMPARISONS = ("lt", "le", "gt", "ge")


@dataclass(frozen=True, slots=True)
class Scaled:
    """`steps`, applied in turn to `source`, which lies from `low` to `high`. No step makes a NaN.

    For a source that is a real, those two count through the reals in order, and it may also be `nan`.
    """

    source: Term
    low: int
    high: int
    steps: tuple[Callable[[Any], Any], ...] = (float,)
    nan: bool = False

    @classmethod
    def of_real(cls, source: Term, limits: Limits) -> Scaled:
        return cls(source, _place_of(limits.low), _place_of(limits.high), (), limits.nan)

    @property
    def is_finite(self) -> bool:
        return all(-math.inf < result < math.inf for result in self._extremes())

    def then(self, node: Op, args: list[Term], position: int) -> Scaled | None:
        """The operation with this as its argument at `position`, if that keeps or reverses the order."""
        op, others = node.op, [arg.value for n, arg in enumerate(args) if n != position]
        if op not in _KEEP_ORDER + _COMPARISONS or not all(
            v is not None and abs(v) < math.inf for v in others
        ):
            return None
        if (op in ("mul", "fdiv") and others == [0]) or (op == "fdiv" and position):
            return None
        if op == "wrap" and node.type.kind is not Kind.REAL:
            return self if all(node.type.low <= it <= node.type.high for it in self._extremes()) else None
        if op in ("round", "trunc") and not self.is_finite:
            return None
        operation = OPERATIONS.get(op, partial(wrap, type=node.type))

        def step(value: Any) -> Any:
            return operation(*others[:position], value, *others[position:])

        return replace(self, steps=(*self.steps, step))

    def as_test(self, terms: Terms) -> Term:
        """When the last step is a comparison: the same test, on the source."""
        before, after, first = self.low, self.high, self._at(self.low)
        if first == self._at(after):
            test = terms.constant(first)
        else:
            while after - before > 1:
                middle = (before + after) // 2
                before, after = (middle, after) if self._at(middle) == first else (before, middle)
            below, above = ("fp.lt", "fp.geq") if self.source.sort == FLOAT else ("<", ">=")
            limit = terms.constant(self._number(after))
            test = terms.apply(BOOL, below if first else above, self.source, limit)
        if not self.nan:
            return test
        is_nan = terms.apply(BOOL, "fp.isNaN", self.source)
        return terms.ite(is_nan, terms.constant(self._applied(math.nan)), test)

    def _extremes(self) -> list[Any]:
        return [self._at(self.low), self._at(self.high), *([self._applied(math.nan)] if self.nan else [])]

    def _at(self, place: int) -> Any:
        return self._applied(self._number(place))

    def _number(self, place: int) -> int | float:
        if self.source.sort != FLOAT:
            return place
        return math.copysign(struct.unpack(">d", abs(place).to_bytes(8))[0], place)

    def _applied(self, number: Any) -> Any:
        for step in self.steps:
            number = step(number)
        return number


def _place_of(real: float) -> int:
    place = int.from_bytes(struct.pack(">d", abs(real)))
    return -place if real < 0 else place
