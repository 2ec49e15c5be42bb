"""Expressions of the syntax tree, as the variables that they name and the signals that they give."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from functools import partial, reduce

from wayside.lang import syntax
from wayside.lang.st.lexer import canonical_location
from wayside.lang.typerules import ANY_INT
from wayside.lang.types import ELEMENTARY, Kind, Scalar
from wayside.web.logic.values.names import Meanings
from wayside.web.logic.values.signals import UNKNOWN, SignalTable

_COMPARISONS = ("=", "<>", "<", ">", "<=", ">=")
_PARTS = re.compile(r"[^.\[\],]+")


@dataclass(frozen=True, slots=True)
class Operand:
    """A variable or a part of one. `path` is its full name, with `#` for each of the signals `indexes`.

    `root` is the name that it begins with where it is written.
    """

    root: str
    path: str
    indexes: tuple[int, ...] = ()
    bit: int | None = None

    def within(self, suffix: str) -> Operand:
        return replace(self, path=self.path + suffix)

    @property
    def parts(self) -> tuple[str, ...]:
        return (*_PARTS.findall(self.path), *(() if self.bit is None else (str(self.bit),)))


class SignalReader:
    """Reads variables as they are after the scan. `counters` stand in for the variables of FOR loops."""

    def __init__(self, table: SignalTable, names: Meanings) -> None:
        self.table, self.names = table, names
        self.counters: dict[str, int] = {}

    def signal(self, part: syntax.Expression, like: Scalar | None = None) -> int:
        """`like` is the type that it is used with, which tells whose member a bare name is."""
        table = self.table
        match part:
            case syntax.Literal(value=literal):
                return table.constant(literal.value, literal.type)
            case syntax.Unary(operator=syntax.Name(text="NOT")):
                return table.negation(table.as_bool(self.signal(part.operand)))
            case syntax.Unary(operator=syntax.Name(text="-"), operand=syntax.Literal(value=literal)):
                value = literal.value
                return UNKNOWN if isinstance(value, str) else table.constant(-value, literal.type)
            case syntax.Unary(operator=sign):
                return table.arithmetic(sign.text, table.constant(0, ANY_INT), self.signal(part.operand))
            case syntax.Chain():
                return self._chain(part)
            case syntax.Call(callee=syntax.Name(key=name)) if name not in self.names.live.functions:
                return self._function(name, part.arguments)
        if (member := self.member(part, like)) != UNKNOWN:
            return member
        operand = self.operand(part)
        return self.read(operand) if operand else UNKNOWN

    def operand(self, part: syntax.Expression) -> Operand | None:
        if isinstance(part, syntax.Bit):
            whole = self.operand(part.base)
            return whole and replace(whole, bit=part.number)
        if isinstance(part, syntax.Member) and (bit := self._named_bit(part)):
            return bit
        tail, varying = "", list[int]()
        while isinstance(part, syntax.Member | syntax.Subscript):
            if isinstance(part, syntax.Member):
                tail = f".{part.name.key}{tail}"
            else:
                indexes, fixed = (
                    [self.table.as_number(self.signal(it)) for it in part.indexes],
                    self.table.fixed,
                )
                tail = f"[{','.join(str(fixed.get(it, '#')) for it in indexes)}]{tail}"
                varying[:0] = [it for it in indexes if it not in fixed]
            part = part.base
        if isinstance(part, syntax.Location) and self.names.owner is not None:
            return Operand(address := canonical_location(part.text), address)
        if not isinstance(part, syntax.Name) or not (path := self.names.path(part.key + tail)):
            return None
        return Operand(part.key, path, tuple(varying))

    def canonical(self, operand: Operand) -> Operand:
        """Under the variable's first name, where it has an address or is an external too."""
        live = self.names.live
        slot = live.slots.get(operand.path)
        return operand if slot is None else replace(operand, path=live.image.variables[slot].name)

    def kept(self, operand: Operand) -> int:
        """What the page is sent for it."""
        signal = self.counters.get(operand.root) or self.table.element(operand.path, operand.indexes)
        declaration = self.names.declared.get(operand.root)
        # A function's constants have no place in memory.
        if signal == UNKNOWN and declaration and declaration.constant and declaration.section == "VAR":
            signal = self.initial(operand)
        return signal if operand.bit is None else self.table.bit(signal, operand.bit)

    def read(self, operand: Operand) -> int:
        """Its value where it is written."""
        return self.kept(operand)

    def declared_type(self, operand: Operand) -> Scalar | None:
        """Of one of the POU's own variables, if that is elementary."""
        declaration = self.names.declared.get(operand.root)
        named = declaration and declaration.type
        return ELEMENTARY.get(named.name.text.upper()) if isinstance(named, syntax.NamedType) else None

    def initial(self, operand: Operand) -> int:
        if not (type := self.declared_type(operand)):
            return UNKNOWN
        given = self.names.declared[operand.root].initial
        if isinstance(given, syntax.Literal):
            return self.table.constant(given.value.value, type if type.kind is Kind.INT else given.value.type)
        if isinstance(given, syntax.Expression):
            return self.table.as_stored(self.signal(given), type)
        return self.table.constant(type.default, type)

    def member(self, part: syntax.Expression, like: Scalar | None = None) -> int:
        """`Red`, `Colour#Red` or `Colour.Red`. Unknown for anything else."""
        match part:
            case syntax.Name(key=key):
                first, of_type = key, ""
            case syntax.Member(base=syntax.Name(key=first), name=syntax.Name(key=key)):
                of_type = first
            case _:
                return UNKNOWN
        live = self.names.live
        # A variable may have its own type's name, as in `state := STATE.Run`.
        if of_type and self.names.path(f"{first}.{key}") in live.slots:
            return UNKNOWN
        if not of_type and (key in self.names.declared or key in live.slots):
            return UNKNOWN
        for types in ([like] if like else [], live.enumerations):
            found = {
                number: type
                for type in types
                for name, number in type.members
                if name.lower() == key and of_type in ("", type.name.lower())
            }
            if len(found) == 1:
                return self.table.constant(*found.popitem())
        return UNKNOWN

    def _named_bit(self, part: syntax.Member) -> Operand | None:
        """CODESYS lets a constant number a bit, as in `flags.READY`."""
        live = self.names.live
        slot = live.slots.get(self.names.path(part.name.key) or "")
        if slot is None or not (number := live.image.variables[slot]).constant:
            return None
        whole = self.operand(part.base)
        is_word = whole and self.table.kind(self.kept(whole)) in (Kind.INT, Kind.BITS)
        return replace(whole, bit=int(number.initial)) if whole and is_word else None

    def _chain(self, chain: syntax.Chain) -> int:
        table, first = self.table, chain.operators[0]
        signals = [self.signal(it) for it in chain.operands]
        kinds = {table.kind(it) for it in signals}
        if first.text in ("AND", "OR", "XOR") and (Kind.BOOL in kinds or kinds == {None}):
            return table.join(first.key, [table.as_bool(it) for it in signals])
        if first.text in _COMPARISONS:
            for own, other in ((0, 1), (1, 0)):
                if table.kind(signals[other]) is Kind.ENUM and signals[own] == UNKNOWN:
                    signals[own] = self.member(chain.operands[own], table.types[signals[other]])
        work = table.comparison if first.text in _COMPARISONS else table.arithmetic
        result = signals[0]
        for operator, signal in zip(chain.operators, signals[1:], strict=True):
            result = work(operator.text, result, signal)
        return result

    def _function(self, name: str, arguments: tuple[syntax.Argument, ...]) -> int:
        """The few that conditions often use. Any other's result is unknown."""
        if any(it.name for it in arguments):
            return UNKNOWN
        table, target = self.table, ELEMENTARY.get(name.upper().rpartition("TO_")[2])
        match name, [self.signal(it.value) for it in arguments]:
            case "sel", [condition, if_false, if_true]:
                return table.choice(table.as_bool(condition), if_true, if_false)
            case (("min" | "max"), [_, *_] as signals):
                return reduce(partial(table.arithmetic, name.upper()), signals)
            case "limit", [low, value, high]:
                return table.arithmetic("MIN", table.arithmetic("MAX", value, low), high)
            case "abs", [value]:
                return table.arithmetic(
                    "MAX", value, table.arithmetic("-", table.constant(0, ANY_INT), value)
                )
            case _, [value] if target and target.kind is not Kind.BOOL:
                return table.as_stored(value, target) if table.kind(value) is not Kind.TIME else UNKNOWN
        return UNKNOWN
