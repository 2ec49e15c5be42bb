"""How the page works out, from live variables, what each wire and contact shows.

A signal is a row of one table: an operation and its arguments, which are mostly the numbers of earlier rows.
Equal rows are shared, so the page goes through the table once however the branches of a rung part and meet.
`static/logic/signals.js` gives each operation its meaning.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import cached_property

from wayside.engine.image import Image
from wayside.lang import syntax
from wayside.lang.report import Mistake, Report
from wayside.lang.st.lexer import canonical_location
from wayside.lang.types import Kind, Raw, Scalar
from wayside.lang.xml.embedded import expression_in
from wayside.lang.xml.tree import XmlText
from wayside.web.listing import Meanings

UNKNOWN, TRUE, FALSE = range(3)

_COMPARISONS = ("=", "<>", "<", ">", "<=", ">=")
_NUMBERS = (Kind.INT, Kind.REAL, Kind.TIME)
#: The page must watch every element that a variable index may pick.
_MOST_PICKED = 256
_INDEX = re.compile(r"(?<=[\[,])-?\d+")


class SignalTable:
    def __init__(self, image: Image) -> None:
        self._image = image
        self._rows: dict[tuple[object, ...], int] = {("unknown",): 0, ("bool", True): 1, ("bool", False): 2}
        self._types: dict[int, Scalar] = {}
        #: The signals that are known without asking the logic.
        self.constants = {TRUE, FALSE}

    @property
    def rows(self) -> list[tuple[object, ...]]:
        return list(self._rows)

    def variable(self, name: str | None) -> int:
        if name is None or name not in self._image.slots:
            return UNKNOWN
        signal = self._add("variable", name)
        self._types[signal] = self._image.variables[self._image.slots[name]].type
        return signal

    def negation(self, signal: int) -> int:
        return signal if signal == UNKNOWN else self._add("not", signal)

    def as_bool(self, signal: int) -> int:
        """Where a BOOL is wanted, 1 and 0 may stand for TRUE and FALSE."""
        digits = {self._rows.get(("constant", "1")): TRUE, self._rows.get(("constant", "0")): FALSE}
        return digits.get(signal, signal)

    def join(self, operation: str, signals: Sequence[int]) -> int:
        """`and`, `or` or `xor`."""
        if len(signals) < 2:
            return signals[0] if signals else UNKNOWN
        return self._add(operation, *signals)

    def given(self, signal: int, other: int) -> int:
        """`signal`, but unknown while `other` is in doubt."""
        return signal if other == UNKNOWN else self._add("given", signal, other)

    def comparison(self, operator: str, left: int, right: int) -> int:
        if all(side in self._types and self._types[side].kind in _NUMBERS for side in (left, right)):
            return self._add("compare", left, right, operator)
        return UNKNOWN

    def of_text(self, text: XmlText | None, names: Meanings) -> int:
        """An expression in ST. Calls and arithmetic are unknown: only the logic's own results are exact."""
        try:
            return self._of(expression_in(text, Report()), names) if text else UNKNOWN
        except Mistake:
            return UNKNOWN

    def _add(self, *row: object) -> int:
        return self._rows.setdefault(row, len(self._rows))

    def _of(self, part: syntax.Expression, names: Meanings) -> int:
        match part:
            case syntax.Literal(value=literal):
                return self._literal(literal.value, literal.type)
            case syntax.Unary(operator=syntax.Name(text="-"), operand=syntax.Literal(value=literal)):
                value = literal.value
                return UNKNOWN if isinstance(value, str) else self._literal(-value, literal.type)
            case syntax.Unary(operator=syntax.Name(text="NOT")):
                return self.negation(self._of(part.operand, names))
            case syntax.Location():
                return self.variable(canonical_location(part.text))
            case syntax.Bit():
                return self._add("bit", self._of(part.base, names), part.number)
            case syntax.Chain(operators=(first, *_)) if first.text in ("AND", "OR", "XOR"):
                return self.join(first.key, [self._of(operand, names) for operand in part.operands])
            case syntax.Chain(operands=(left, right), operators=(only,)) if only.text in _COMPARISONS:
                return self._compared(only.text, self._of(left, names), right, names)
        return self._named(part, names)

    def _literal(self, value: Raw, type: Scalar) -> int:
        if isinstance(value, bool):
            return TRUE if value else FALSE
        signal = self._add("constant", repr(value))
        self._types[signal] = type
        self.constants.add(signal)
        return signal

    def _compared(self, operator: str, left: int, right: syntax.Expression, names: Meanings) -> int:
        other, name = self._of(right, names), right.name if isinstance(right, syntax.Member) else right
        if other == UNKNOWN and isinstance(name, syntax.Name) and left in self._types:
            members = [member for member, _ in self._types[left].members if member.lower() == name.key]
            if members and operator in ("=", "<>"):
                same = self._add("is", left, members[0])
                return same if operator == "=" else self.negation(same)
        return self.comparison(operator, left, other)

    def _named(self, part: syntax.Expression, names: Meanings) -> int:
        """A name with its members and indexes."""
        tail, indexes = "", list[syntax.Expression]()
        while isinstance(part, syntax.Member | syntax.Subscript):
            if isinstance(part, syntax.Member):
                tail = f".{part.name.key}{tail}"
            else:
                tail, indexes = f"[{','.join('#' * len(part.indexes))}]{tail}", [*part.indexes, *indexes]
            part = part.base
        if not isinstance(part, syntax.Name):
            return UNKNOWN
        word = part.key + tail.replace("][", ",")
        fixed = [index.value.value for index in indexes if isinstance(index, syntax.Literal)]
        if len(fixed) == len(indexes):
            return self.variable(names.path(word.replace("#", "{}").format(*fixed)))
        # The instance that is shown may itself be an element of an array, so only the last indexes vary.
        path = names.path(word) or ""
        wanted = re.compile(re.escape(path).replace(r"\#", r"(-?\d+)"))
        found = [it for name in self._arrays.get(_INDEX.sub("#", path), ()) if (it := wanted.fullmatch(name))]
        if not 0 < len(found) <= _MOST_PICKED:
            return UNKNOWN
        choices = tuple((",".join(it.groups()), self.variable(it[0])) for it in found)
        signal = self._add("pick", tuple(self._of(index, names) for index in indexes), choices)
        self._types[signal] = self._types[choices[0][1]]
        return signal

    @cached_property
    def _arrays(self) -> dict[str, list[str]]:
        found: dict[str, list[str]] = {}
        for name in self._image.slots:
            if "[" in name:
                found.setdefault(_INDEX.sub("#", name), []).append(name)
        return found
