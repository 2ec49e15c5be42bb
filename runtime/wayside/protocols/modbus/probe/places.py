"""The addresses that a probe is to read, as engineers write them."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from wayside.protocols.modbus.address import REF_TABLES, ModbusAddress, Table, place
from wayside.protocols.modbus.keys import parse_wire_address
from wayside.site.map.io_map import Point
from wayside.text.diagnostics import InputError, nearest

ADDRESSES, MOST_ADDRESSES = 65536, 10_000
FIRST_REGISTERS, FIRST_BITS = 8, 16

_HINT = "Write a tag, a table with wire addresses (`holding 100-110`), or a data sheet's number (`40101`)."
_TABLES = {
    Table.COIL: "coils?|co",
    Table.DISCRETE_INPUT: "discrete(?:[_ -]?inputs?|s)?|di|1x",
    Table.INPUT_REGISTER: "input(?:[_ -]?reg(?:ister)?s?|s)?|ir|3x",
    Table.HOLDING_REGISTER: "holding(?:[_ -]?reg(?:ister)?s?)?|hr|4x",
}
_NUMBER = "0x[0-9a-f]{1,8}|16#[0-9a-f]{1,8}|[0-9][0-9a-f]{0,7}h|[0-9]{1,9}"
_REF = "[0134][0-9]{4,5}|[134]x[0-9]{4,5}"
_TO = r"(?:-|\.\.|\u2013)"


@dataclass(frozen=True, slots=True)
class AddressRun:
    """Consecutive addresses. Only the first `asked` must be there: the rest are for wider values."""

    table: Table
    start: int
    count: int
    asked: int

    @property
    def addresses(self) -> range:
        return range(self.start, self.start + self.count)


def ref(table: Table, address: int) -> str:
    return ModbusAddress(table, address).ref


def both_ways(table: Table, first: int, last: int) -> str:
    """Such as `holding_register 100-101 (40101-40102)`."""
    if first == last:
        return f"{table} {first} ({ref(table, first)})"
    return f"{table} {first}-{last} ({ref(table, first)}-{ref(table, last)})"


def first_few_of(table: Table, count: int | None, asked: bool) -> AddressRun:
    count = count or (FIRST_BITS if table.holds_bits else FIRST_REGISTERS)
    return AddressRun(table, 0, count, count * asked)


class PlaceReader:
    """A lone register is read with `spare` more after it. `notes` say where a place was open to doubt."""

    def __init__(
        self, tag: Callable[[str], Point | None], tags: Sequence[str], count: int | None, spare: int
    ) -> None:
        self._tag, self._tags, self._count, self._spare = tag, tags, count, spare
        self.notes: list[str] = []

    def read(self, places: Sequence[str]) -> list[AddressRun]:
        """Raises InputError."""
        text = re.sub(rf" *({_TO}) *(?=[0-9])", r"\1", " ".join(places).lower())
        text = re.sub(r"\b(holding|input) +(?=registers?\b)|\b(discrete) +(?=inputs?\b)", r"\1\2_", text)
        words = re.sub("[,:=]", " ", text).split()
        found: list[AddressRun] = []
        table = None
        for word, following in zip(words, [*words[1:], ""], strict=False):
            named = _table(word)
            if named and _span(_NUMBER, following):
                table = named
            elif point := self._tag(word):
                at, table = place(point), None
                found.append(self._stretch(at.table, at.address, None, at.count))
            elif named:
                found.append(first_few_of(named, self._count, asked=True))
            else:
                found.append(self._numbers(word, table))
        if not found:
            raise InputError.at(None, "the place to read is empty", _HINT)
        if sum(it.count for it in found) > MOST_ADDRESSES:
            raise InputError.at(
                None, f"one probe reads at most {MOST_ADDRESSES:,} addresses", "Ask for fewer."
            )
        return found

    def _numbers(self, word: str, table: Table | None) -> AddressRun:
        if (refs := _span(_REF, word)) and (table is None or "x" in word):
            (table, first), (other, last) = _ref(refs[0]), _ref(refs[1] or refs[0])
            if other is not table:
                raise InputError.at(None, f"`{word}` starts in one table and ends in another", _HINT)
            return self._stretch(table, first, last if refs[1] else None)
        if joined := re.fullmatch("([a-z][a-z_]*[a-z])_?([0-9].*)", word):
            table, word = (named, joined[2]) if (named := _table(joined[1])) else (table, word)
        if not (numbers := _span(_NUMBER, word)):
            hint = nearest(word, [*self._tags, *Table, "holding", "input", "discrete"], _HINT)
            raise InputError.at(
                None, f"`{word[:80]}` is not a tag of this device, a table or an address", hint
            )
        first, last = parse_wire_address(numbers[0]), parse_wire_address(numbers[1] or numbers[0])
        if table is None:
            if re.search(r"\b[0-9]{5,}\b", word.replace("16#", "0x")):
                hint = "They count from 00001, 10001, 30001 or 40001. For a wire address, name the table too."
                raise InputError.at(None, f"`{word}` is not a data sheet's number", hint)
            table = Table.HOLDING_REGISTER
            self.notes.append(f"`{word}` names no table, so it is taken as a holding register's wire address")
        elif (
            numbers[0].isdigit()
            and 0 < first - int(table.ref_digit) * 10000 < 10000
            and table is not Table.COIL
        ):
            self.notes.append(
                f"{first} is taken as a wire address. For a data sheet's number, leave out the table"
            )
        return self._stretch(table, first, last if numbers[1] else None)

    def _stretch(self, table: Table, first: int, last: int | None, least: int = 1) -> AddressRun:
        if last is not None and self._count not in (None, last - first + 1):
            raise InputError.at(None, "--count does not agree with the range", "Give only one of them.")
        asked = (self._count or least) if last is None else last - first + 1
        if asked < 1:
            raise InputError.at(None, f"the range {first}-{last} runs backwards", "Put the lower one first.")
        if first + asked > ADDRESSES:
            hint = "For a data sheet's number, such as 400101, leave out the table."
            raise InputError.at(None, f"{table} {first + asked - 1} is past the last address, 65535", hint)
        is_lone = last is None and not (self._count or table.holds_bits)
        return AddressRun(table, first, min(max(asked, 1 + self._spare * is_lone), ADDRESSES - first), asked)


def _table(word: str) -> Table | None:
    return next((table for table, names in _TABLES.items() if re.fullmatch(names, word)), None)


def _span(number: str, word: str) -> tuple[str, str | None] | None:
    found = re.fullmatch(f"({number})(?:{_TO}({number}))?", word)
    return (found[1], found[2]) if found else None


def _ref(number: str) -> tuple[Table, int]:
    address = int(number[1:].lstrip("x")) - 1
    if not 0 <= address < ADDRESSES:
        hint = "They count from 00001, 10001, 30001 or 40001. For a wire address, name the table too."
        raise InputError.at(None, f"`{number}` is not a data sheet's number", hint)
    return REF_TABLES[number[0]], address
