"""How the page works out, from live variables, what each wire, contact and term shows.

A signal is a row of one table: an operation and its arguments, which are mostly the numbers of earlier rows.
Equal rows are shared, so the page goes through the table once however the branches of a rung part and meet.
`static/logic/signals.js` gives each operation its meaning. Where dialects differ, as they do once a result
is too large for its type, the signal is unknown.
"""

from __future__ import annotations

import operator
from collections.abc import Iterable, Sequence
from dataclasses import replace

from wayside.lang.typerules import ANY_INT, ANY_REAL
from wayside.lang.types import BOOL, TIME, Kind, Raw, Scalar
from wayside.lang.values import format_value
from wayside.web.logic.values.names import INDEX, LiveNames

UNKNOWN, TRUE, FALSE = range(3)

_WHOLE = (Kind.INT, Kind.BITS)
_NUMBERS = (*_WHOLE, Kind.REAL, Kind.TIME)
_FOLDED = {"+": operator.add, "-": operator.sub, "*": operator.mul}
_OF_REALS = ("+", "-", "*", "/", "MIN", "MAX")
#: The type of a real that the page works out. Its last digits may differ from the logic's.
_ROUGH = replace(ANY_REAL, name="a computed real")


class SignalTable:
    def __init__(self, live: LiveNames) -> None:
        self._live = live
        self._rows: dict[tuple[object, ...], int] = {("unknown",): 0, ("bool", True): 1, ("bool", False): 2}
        self.types: dict[int, Scalar] = {TRUE: BOOL, FALSE: BOOL}
        #: The signals that are known without asking the logic.
        self.constants = {TRUE, FALSE}
        #: The number that a signal always is, where that is known.
        self.fixed: dict[int, int] = {}

    @property
    def rows(self) -> list[tuple[object, ...]]:
        return list(self._rows)

    def kind(self, signal: int) -> Kind | None:
        return self.types[signal].kind if signal in self.types else None

    def constant(self, value: Raw, type: Scalar) -> int:
        if isinstance(value, bool):
            return TRUE if value else FALSE
        signal = self._add(type, "constant", format_value(type, value), type.name)
        self.constants.add(signal)
        return self._fix(signal, value)

    def variable(self, name: str | None) -> int:
        if name is None or name not in self._live.slots:
            return UNKNOWN
        variable = self._live.image.variables[self._live.slots[name]]
        signal = self._add(variable.type, "variable", name)
        return self._fix(signal, variable.initial) if variable.constant else signal

    def element(self, path: str, indexes: Sequence[int]) -> int:
        """The variable at `path`, with the value of one of `indexes` for each `#`."""
        if path in self._live.slots or not (ends := self._live.ends(path)):
            return self.variable(path)
        given, lowest, highest = (INDEX.findall(it) for it in (path, *ends))
        rest = iter(given)
        path = INDEX.sub(lambda _: next(rest), ends[0])
        if not indexes:
            return self.variable(path)
        ranges = zip(given, lowest, highest, strict=True)
        bounds = tuple((int(low), int(high)) for index, low, high in ranges if index == "#")
        type = self._live.image.variables[self._live.slots[ends[0]]].type
        return self._add(type, "element", tuple(indexes), tuple(path.split("#")), bounds)

    def counter(self, name: str) -> int:
        """The variable of a POU's FOR loops. The user picks its value."""
        return self._add(ANY_INT, "counter", name)

    def negation(self, signal: int) -> int:
        if signal == UNKNOWN or self.kind(signal) not in (Kind.BOOL, None):
            return UNKNOWN
        return self._add(BOOL, "not", signal)

    def as_bool(self, signal: int) -> int:
        """Where a BOOL is wanted, 1 and 0 may stand for TRUE and FALSE."""
        digit = self.fixed.get(signal) if signal in self.constants else None
        return TRUE if digit == 1 else FALSE if digit == 0 else signal

    def as_number(self, signal: int) -> int:
        """An enumeration is its member's number."""
        if self.kind(signal) is not Kind.ENUM:
            return signal
        number = self._add(ANY_INT, "number", signal, self.types[signal].members)
        return self._fix(number, self.fixed[signal]) if signal in self.fixed else number

    def as_stored(self, signal: int, type: Scalar) -> int:
        """What a variable of this type holds once it is given `signal`."""
        if type.kind is Kind.BOOL:
            return self.as_bool(signal)
        if type.kind is Kind.REAL:
            return self.arithmetic("+", signal, self.constant(0.0, ANY_REAL))
        if type.kind in _WHOLE and self.kind(signal) in _WHOLE:
            return self._computed("+", signal, self.constant(0, ANY_INT), type)
        return signal if self.kind(signal) is type.kind is not Kind.STRING else UNKNOWN

    def join(self, operation: str, signals: Sequence[int]) -> int:
        """`and`, `or` or `xor`."""
        if len(signals) < 2:
            return signals[0] if signals else UNKNOWN
        return self._add(BOOL, operation, *signals)

    def all_of(self, signals: Iterable[int]) -> int:
        wanted = [it for it in dict.fromkeys(signals) if it != TRUE]
        return FALSE if FALSE in wanted else self.join("and", wanted or [TRUE])

    def given(self, signal: int, other: int) -> int:
        """`signal`, but unknown while `other` is in doubt."""
        return signal if other == UNKNOWN else self._add(self.types.get(signal), "given", signal, other)

    def choice(self, condition: int, if_true: int, if_false: int) -> int:
        if condition == TRUE or if_true == if_false:
            return if_true
        type = _wider(self.types[it] for it in (if_true, if_false) if it in self.types)
        return self._add(type, "choice", condition, if_true, if_false)

    def unless_forced(self, signal: int, variable: int) -> int:
        """`signal`, but `variable` while a force makes the logic's assignments count for nothing."""
        if variable in (signal, UNKNOWN):
            return signal
        type = self.types.get(signal, self.types[variable])
        return self._add(type, "unless forced", signal, variable)

    def bit(self, signal: int, number: int) -> int:
        return signal if signal == UNKNOWN else self._add(BOOL, "bit", signal, number)

    def comparison(self, operator: str, left: int, right: int) -> int:
        sides = [self.as_number(it) for it in (left, right)]
        if Kind.BOOL in map(self.kind, sides):
            sides = [self.as_bool(it) for it in sides]
        kinds = [self.kind(it) for it in sides]
        if all(kind in _NUMBERS for kind in kinds):
            form = "rough" if _ROUGH in (self.types[it] for it in sides) else "exact"
            return self._add(BOOL, "compare", *sides, operator, form)
        alike = kinds[0] is kinds[1] is not None
        return self._add(BOOL, "compare", *sides, operator, "text") if alike else UNKNOWN

    def arithmetic(self, operator: str, left: int, right: int) -> int:
        """+, -, *, /, MOD, MIN and MAX, and AND, OR and XOR of bits."""
        left, right = self.as_number(left), self.as_number(right)
        kinds = {self.kind(left), self.kind(right)}
        if operator == "**" or not kinds.issubset(_NUMBERS):
            return UNKNOWN
        if Kind.TIME in kinds:
            scaled = operator == "*" and not kinds.isdisjoint(_WHOLE)
            plain = kinds == {Kind.TIME} and operator in ("+", "-", "MIN", "MAX")
            # A TIME has no sign in CODESYS.
            return self._computed(operator, left, right, replace(TIME, low=0)) if scaled or plain else UNKNOWN
        if Kind.REAL in kinds:
            sides = (self._single(it) for it in (left, right))
            return self._add(_ROUGH, "real", *sides, operator) if operator in _OF_REALS else UNKNOWN
        signal = self._computed(
            operator, left, right, _wider((self.types[left], self.types[right])) or ANY_INT
        )
        if operator in _FOLDED and left in self.fixed and right in self.fixed:
            self._fix(signal, _FOLDED[operator](self.fixed[left], self.fixed[right]))
        return signal

    def _computed(self, operator: str, left: int, right: int, type: Scalar) -> int:
        form = "time" if type.kind is Kind.TIME else "integer"
        return self._add(type, form, left, right, operator, str(type.low), str(type.high))

    def _single(self, signal: int) -> int:
        """A REAL's text is not quite its value."""
        type = self.types[signal]
        return self._add(_ROUGH, "single", signal) if (type.kind, type.bits) == (Kind.REAL, 32) else signal

    def _fix(self, signal: int, value: Raw) -> int:
        if type(value) is int and self.kind(signal) in (*_WHOLE, Kind.ENUM):
            self.fixed[signal] = value
        return signal

    def _add(self, type: Scalar | None, *row: object) -> int:
        signal = self._rows.setdefault(row, len(self._rows))
        if type:
            self.types.setdefault(signal, type)
        return signal


def _wider(types: Iterable[Scalar]) -> Scalar | None:
    """A literal takes the type of what it is used with."""
    return max(types, key=lambda it: (it is _ROUGH, it is not ANY_INT, it.bits), default=None)
