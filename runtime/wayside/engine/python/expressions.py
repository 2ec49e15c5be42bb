"""IR expressions as Python text.

Only numbers and names made here reach the text. A variable is read as `v12` and stored as `w12`: the two
are one cell, until a force gives the reads a cell of their own. Strings are held in cells too.

Whatever depends on the clock tells `waits` when it can next come out differently. That is how a block knows
that it may sleep, and how virtual time knows which scans it may skip.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

from wayside.engine.timers import deadline, since
from wayside.engine.work import SLICES, Tariff
from wayside.lang.ir import Clock, Const, Expr, Op, Ref
from wayside.lang.typerules import bounds
from wayside.lang.types import TIME, Kind, Raw

# Python's precedences, from the loosest.
_ANY, _OR, _AND, _NOT, _COMPARE, _BITOR, _BITXOR, _BITAND, _SUM, _PRODUCT, _SIGN, _ATOM = range(12)
_INFIX = {
    **{op: (sign, _COMPARE) for op, sign in (("eq", "=="), ("ne", "!="), ("lt", "<"), ("le", "<="))},
    "gt": (">", _COMPARE),
    "ge": (">=", _COMPARE),
    "or": ("or", _OR),
    "and": ("and", _AND),
    "bitor": ("|", _BITOR),
    "bitxor": ("^", _BITXOR),
    "bitand": ("&", _BITAND),
    "add": ("+", _SUM),
    "sub": ("-", _SUM),
    "mul": ("*", _PRODUCT),
    "fdiv": ("/", _PRODUCT),
}


class Expressions:
    """Writes the expressions of one function. Names are numbered within it, so like instances read alike.

    `constant_slot` gives the slot that holds a value.
    Without `wraps`, an elapsed time may overflow, as in 0.1.0.
    """

    def __init__(self, constant_slot: Callable[[Raw], int], wraps: bool) -> None:
        self._constant_slot, self._wraps = constant_slot, wraps
        self._numbers: dict[int, str] = {}
        #: Each name used so far, with its slot, or `~slot` for a store.
        self.names: dict[str, int] = {}
        #: Set inside a loop, where operations on strings take their characters' share of `fuel`.
        self.tariff: Tariff | None = None

    def name(self, slot: int, store: bool = False) -> str:
        name = "vw"[store] + self._number(slot)
        self.names[name] = ~slot if store else slot
        return name

    def extra(self, kind: str, slot: int) -> str:
        """The name of a slot that is not a variable's."""
        name = kind + self._number(slot)
        self.names[name] = slot
        return name

    def held(self, value: Raw) -> str:
        """The name of a cell that holds `value`."""
        return self.extra("k", self._constant_slot(value))

    def address(self, ref: Ref) -> str:
        terms = [self.held(ref.slot - sum(index.low * index.stride for index in ref.indexes))]
        for index in ref.indexes:
            low, high = index.low, index.high
            checked = (
                f"(i if {low} <= (i := {self.value(index.value)}) <= {high} else outside(i, {low}, {high}))"
            )
            terms.append(checked if index.stride == 1 else f"{checked} * {index.stride}")
        return " + ".join(terms)

    def value(self, expression: Expr, at_least: int = _ANY, as_test: bool = False) -> str:
        """As a test, the text need only be true or false, and not a `bool`."""
        text, precedence = self._write(expression, as_test)
        return text if precedence >= at_least else f"({text})"

    def stored(self, expression: Expr, kind: Kind) -> str:
        """As a variable holds it. A zero has no sign there, and a time stays in its range."""
        if isinstance(expression, Const) and expression.value == 0:
            return repr(type(expression.value)())
        if kind is Kind.TIME and (start := since(expression)):
            return f"waits(now) or {self.since(start)}"
        is_worked_out = kind is Kind.REAL and isinstance(expression, Op)
        return f"{self.value(expression, _SUM)} + 0.0" if is_worked_out else self.value(expression)

    def since(self, start: Sequence[Expr]) -> str:
        """It is stored with no `wrap`, and can overflow only if its start was set from outside."""
        if not start:
            return "now"
        difference = f"now - {self.value(start[0], _PRODUCT)}"
        return f"(t if (t := {difference}) <= {TIME.high} else t - {2**64})" if self._wraps else difference

    def _number(self, slot: int) -> str:
        return self._numbers.setdefault(slot, str(len(self._numbers)))

    def _write(self, expression: Expr, as_test: bool) -> tuple[str, int]:
        if isinstance(expression, Ref):
            if expression.indexes:
                return f"reads[{self.address(expression)}].cell_contents", _ATOM
            return self.name(expression.slot), _ATOM
        if isinstance(expression, Const):
            return self._constant(expression.value), _SIGN
        if isinstance(expression, Clock):
            return "waits(now) or now", _OR
        return self._operation(expression, as_test)

    def _constant(self, value: Raw) -> str:
        if isinstance(value, int) or (isinstance(value, float) and math.isfinite(value)):
            return repr(value)
        return self.held(value)

    def _operation(self, node: Op, as_test: bool) -> tuple[str, int]:
        op, args = node.op, node.args
        if found := deadline(node):
            return self._deadline(*found, as_test)
        if self.tariff and any(rates := [self.tariff.characters_a_step(node, arg) for arg in args]):
            return self._metered(node, rates), _ATOM
        if op in _INFIX:
            sign, level = _INFIX[op]
            tests = as_test and op in ("and", "or")
            first = self.value(args[0], level + (level == _COMPARE), tests)
            return f" {sign} ".join([first, *[self.value(arg, level + 1, tests) for arg in args[1:]]]), level
        if op == "not":
            return f"not {self.value(args[0], _NOT, as_test=True)}", _NOT
        if op == "neg":
            return f"-{self.value(args[0], _SIGN)}", _SIGN
        if op == "select":
            test = self.value(args[0], _OR, as_test=True)
            return f"{self.value(args[1], _OR)} if {test} else {self.value(args[2])}", _ANY
        if op == "wrap":
            return self._wrap(node)
        if op in ("div", "mod") and bounds(args[0])[0] >= 0 and bounds(args[1])[0] >= 0:
            sign = "//" if op == "div" else "%"
            return f"{self.value(args[0], _PRODUCT)} {sign} {self.value(args[1], _SIGN)}", _PRODUCT
        if op == "real" and max(map(abs, bounds(args[0]))) < 2**128:  # so it cannot overflow
            return f"float({self.value(args[0])})", _ATOM
        return f"op_{op}({', '.join([self.value(arg) for arg in args])})", _ATOM

    def _metered(self, node: Op, rates: Sequence[int]) -> str:
        def paid(text: str, rate: int, characters: str = "len(s := {})") -> str:
            # `fuel` is read last, since the text may take a share of its own.
            return f"(s if (fuel := -({characters.format(text)} // {rate}) + fuel) else s)" if rate else text

        first, *rest = [self.value(arg) for arg in node.args]
        rest = [paid(text, rate) for text, rate in zip(rest, rates[1:], strict=True)]
        if node.op == "wrap":
            return f"{paid(first, rates[0])}[:{node.type.length}]"
        if node.op == "find":
            search = f"op_find(*(texts := ({first}, {rest[0]})))"
            return paid(search, rates[0], "((s := {}) or len(texts[0]))")
        if node.op in SLICES:
            return paid(f"op_{node.op}({', '.join([first, *rest])})", rates[0])
        return f"op_{node.op}({', '.join([paid(first, rates[0]), *rest])})"

    def _wrap(self, node: Op) -> tuple[str, int]:
        type, value = node.type, node.args[0]
        if type.kind is Kind.REAL:
            return f"float32({self.value(value)})", _ATOM
        if type.kind is Kind.STRING:
            return f"({self.value(value)})[:{type.length}]", _ATOM
        if type.low == 0:
            return f"{self.value(value, _PRODUCT)} % {type.high + 1}", _PRODUCT
        return f"({self.value(value, _SUM)} + {-type.low}) % {-2 * type.low} - {-type.low}", _SUM

    def _deadline(self, op: str, terms: tuple[Expr, ...], as_test: bool) -> tuple[str, int]:
        due = " + ".join([self.value(term, _PRODUCT) for term in terms]) + " + 1" * (op in ("gt", "le"))
        reached = f"now >= (due := {due}) or "
        if op in ("lt", "le"):
            return f"not ({reached}waits(due))", _NOT
        return reached + ("waits(due)" if as_test else "bool(waits(due))"), _OR
