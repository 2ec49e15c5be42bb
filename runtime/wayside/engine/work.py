"""What the loop watchdog counts. It counts work and not time, so that a run and its replay fault alike.

The unit is a *step*, which is 20 ns of Python on a small server. Machine code is charged the same. Each
statement and each part of an expression is one step, and those that take longer are more, as `python -m
benchmarks watchdog` measures them. An operation on strings also pays for the characters that it is really
given. But the `SLICES` pay for those that they give, and a search for those up to its match.

A change here can move a fault to another scan. So it needs a new `EDITION` in `lang/editions.py`.
"""

from __future__ import annotations

from dataclasses import dataclass

from wayside.lang import ir
from wayside.lang.ir import Arm, Assign, Const, Expr, If, Inlined, Op, Ref, Stmt, While
from wayside.lang.types import STRING, Kind, Raw

_NANOSECONDS_A_STEP = 20
#: A branch no longer than this is charged to its loop, taken or not.
FREE_STEPS = 30
MOST_ARMS = 100  # Python's compiler recurses over `elif`

_TRIP = 4
_INDEX = 3
_STORE_BY_INDEX = 3
_ROUNDING_TO_REAL = 5
_STRING_OPERAND = 4
_STEPS = {
    **dict.fromkeys(("abs", "int", "real", "len", "concat"), 3),
    **dict.fromkeys(("nonzero", "finite", "clamp", "ieee_div"), 3),
    **dict.fromkeys(("div", "mod", "check", "shl", "shr", "min", "max"), 5),
    **dict.fromkeys(("sqrt", "exp", "sin", "cos", "tan", "asin", "acos", "atan", "ln", "log"), 7),
    **dict.fromkeys(("atan2", "expt", "right", "find", "parse_bool"), 8),
    **dict.fromkeys(("rol", "ror", "round", "trunc", "left", "mid"), 13),
    **dict.fromkeys(("insert", "delete", "replace", "to_bcd"), 38),
    "from_bcd": 90,
    "parse_real": 90,
    "parse_int": 140,
    "format": 280,
    "parse_time": 1800,
}
#: The dearer kinds of `format`, by its constant operands. A REAL is tried with more and more digits.
_FORMAT_STEPS: dict[tuple[Raw, ...], int] = {
    ("real", 32): 700,
    **{(kind, 64): 520 for kind in ("time", "date", "tod", "dt")},
}
#: How many characters of a string an operation gets through in one step. Text beyond Latin-1 is the slowest.
_CHARACTERS = {
    "len": 0,
    "find": 6,
    "parse_bool": 16,
    "parse_real": 4,
    "parse_int": 4,
    "parse_time": 2,
    **dict.fromkeys(("lt", "le", "gt", "ge", "min", "max"), 64),
    **dict.fromkeys(("insert", "delete", "replace"), 96),
}
_CHARACTERS_COPIED = 256
SLICES = ("left", "right", "mid")


@dataclass(frozen=True, slots=True)
class Tariff:
    """One loop may take `allowed` steps. `flat` is the count of 0.1.0, for replaying what that recorded."""

    allowed: int
    flat: bool = False

    @classmethod
    def of(cls, watchdog: int, edition: int) -> Tariff:
        return cls(watchdog // _NANOSECONDS_A_STEP, flat=edition < 2)

    def trip(self, loop: While) -> int:
        """One trip, without the loops, long branches and characters that are charged as they come."""
        test = 0 if self.flat else max(0, self._expressions(loop.condition) - _TRIP)
        return _TRIP + test + self.body(loop.body)

    def body(self, body: ir.Body) -> int:
        total = 0
        for statement in body:
            total += self._statement(statement)
            if isinstance(statement, If):
                branches = map(self.body, (*(arm.body for arm in statement.arms), statement.otherwise))
                total += max((steps for steps in branches if steps <= FREE_STEPS), default=0)
            elif isinstance(statement, Inlined):
                total += self.body(statement.body)
        return total

    def characters_a_step(self, operation: Op, operand: Expr) -> int:
        """0 if this operand's length costs nothing."""
        if self.flat or operand.type.kind is not Kind.STRING:
            return 0
        rate = _CHARACTERS.get(operation.op, _CHARACTERS_COPIED)
        return rate if _longest(operand) >= rate and operation.op != "select" else 0

    def dearest_trip(self, loop: While) -> int:
        """No less than one trip is charged, but for the further trips of the loops inside it."""
        statements = list(ir.statements((loop,)))
        operations = (p for s in statements for p in ir.parts(*ir.operands(s)) if isinstance(p, Op))
        characters = sum(
            _longest(operand) // rate
            for operation in operations
            for operand in operation.args
            if (rate := self.characters_a_step(operation, operand))
        )
        return _TRIP + characters + sum(map(self._statement, statements))

    def _statement(self, statement: Stmt) -> int:
        steps = 1 + self._expressions(*ir.operands(statement))
        if isinstance(statement, Assign) and statement.target.indexes and not self.flat:
            steps += _STORE_BY_INDEX + _INDEX * len(statement.target.indexes)
        return steps

    def _expressions(self, *expressions: Expr) -> int:
        return sum(1 if self.flat else self._part(part) for part in ir.parts(*expressions))

    def _part(self, part: Expr) -> int:
        if isinstance(part, Ref):
            return 1 + _INDEX * len(part.indexes)
        if not isinstance(part, Op):
            return 1
        if part.op == "wrap":
            return {Kind.REAL: _ROUNDING_TO_REAL, Kind.STRING: 4}.get(part.type.kind, 2)
        steps = _STEPS.get(part.op, 1)
        if part.op == "format":
            steps = _FORMAT_STEPS.get(tuple(arg.value for arg in part.args if isinstance(arg, Const)), steps)
        return steps + sum(_STRING_OPERAND for arg in part.args if self.characters_a_step(part, arg))


def first_arms(statement: If) -> tuple[tuple[Arm, ...], ir.Body]:
    """The arms that are written one after another, and the rest, which is charged as one more branch."""
    arms, rest = statement.arms[:MOST_ARMS], statement.arms[MOST_ARMS:]
    return arms, (If(rest, statement.otherwise),) if rest else statement.otherwise


def _longest(text: Expr) -> int:
    """No string that this gives is longer."""
    if isinstance(text, Const):
        return len(str(text.value))
    if isinstance(text, Op) and text.op != "wrap":
        parts = [_longest(arg) for arg in text.args if arg.type.kind is Kind.STRING]
        return STRING.length if text.op == "format" else sum(parts)
    return text.type.length
