"""The ways in which lists write a Modbus address, a table and a function code."""

from __future__ import annotations

import re
from dataclasses import dataclass

from wayside.protocols.modbus.address import REF_TABLES, Table
from wayside.site.map.lists.words import look_up

_TABLE_WORDS = {
    "coils?(status)?|co|c|do|0xx*|(discrete|digital)outputs?(coils?)?": Table.COIL,
    "discrete(inputs?)?|inputstatus|digitalinputs?|di|1xx*": Table.DISCRETE_INPUT,
    "input(reg|registers?)|ir|ireg|3xx*": Table.INPUT_REGISTER,
    "holding(reg|registers?)?|hr|hreg|4xx*": Table.HOLDING_REGISTER,
}
FUNCTIONS = {
    **dict.fromkeys((1, 5, 15), Table.COIL),
    2: Table.DISCRETE_INPUT,
    4: Table.INPUT_REGISTER,
    **dict.fromkeys((3, 6, 16, 22, 23), Table.HOLDING_REGISTER),
}
_DECIMAL = re.compile(
    r"(?:(?P<table>[a-z][a-z ]*?|[134]x|[0134](?=:[0-9]{4}))[ :]?)?(?P<number>[0-9]{1,6})"
    r"(?:(?P<mark>[.,:/]|[ .,]*b(?:it)? ?)(?P<bit>[0-9]{1,2})"
    r"| ?(?:[-\u2013~/&,+]|\.\.) ?(?P<last>[0-9]{4,6}))?"
)
_HEXADECIMAL = re.compile("(?:0x|16#|\\$)([0-9a-f]{1,5})|([0-9a-f]{1,5}) ?h")


@dataclass(frozen=True)
class WrittenAddress:
    """An address as a cell gives it."""

    digits: str
    table: Table | None = None
    hexadecimal: bool = False
    #: It is written like 4x0001, which is a data sheet's number however short.
    prefixed: bool = False
    bit: str = ""
    #: The bit follows a decimal point, so a spreadsheet may have dropped a 0 from it.
    dotted: bool = False
    count: int = 0

    @property
    def number(self) -> int:
        return int(self.digits, 16 if self.hexadecimal else 10)

    @property
    def is_reference(self) -> bool:
        """Like 40001. A coil's 00001 is also how some lists pad any address, so it is not sure enough."""
        return self.prefixed or (not self.hexadecimal and bool(re.fullmatch("[134][0-9]{4,5}", self.digits)))


def parse_address(text: str, in_hexadecimal: bool = False) -> WrittenAddress | None:
    text = " ".join(text[:60].lower().removeprefix("'").split())
    if found := _HEXADECIMAL.fullmatch(text):
        return WrittenAddress(found[1] or found[2], hexadecimal=True)
    if in_hexadecimal:
        return WrittenAddress(text, hexadecimal=True) if re.fullmatch("[0-9a-f]{1,4}", text) else None
    if not (found := _DECIMAL.fullmatch(re.sub(r"^([134][0-9]{1,2})[.,' ]([0-9]{3})$", r"\1\2", text))):
        return None
    word = found["table"] or ""
    table = REF_TABLES.get(word[:1]) or look_up(word, _TABLE_WORDS)
    count = int(found["last"]) - int(found["number"]) + 1 if found["last"] else 0
    if (word and not table) or (found["last"] and not 1 < count < 5):
        return None
    dotted = found["mark"] in (".", ",")
    return WrittenAddress(
        found["number"], table, False, word[:1].isdigit(), found["bit"] or "", dotted, count
    )


def function_codes(text: str) -> list[int]:
    """Empty unless all are of one table."""
    found = re.findall(r"0x([0-9a-f]{1,2})\b|([0-9]{1,9})", text.lower().removesuffix(".0"))
    codes = [int(in_hex, 16) if in_hex else int(decimal) for in_hex, decimal in found]
    tables = set(map(FUNCTIONS.get, codes))
    return codes if len(tables) == 1 and None not in tables and not re.search("[1-9]x", text.lower()) else []


def table_named(text: str) -> Table | None:
    named = (table for part in re.split(r"[()]", text) if (table := look_up(part, _TABLE_WORDS)))
    return next(named, None)
