"""How a listed value lies in its registers: its size, its number format and its byte order."""

from __future__ import annotations

import re

from wayside.lang.types import ELEMENTARY, Kind
from wayside.protocols.modbus.keys import natural_encoding
from wayside.site.map.lists.listing import ListRow, Remarks
from wayside.site.map.lists.words import data_type, look_up, squeezed
from wayside.text.tables import counted

_ORDERS = {
    "big(endian)?|be|msbfirst|mswfirst|highwordfirst": "ABCD",
    "words?swap(ped)?|swap(ped)?words?|lswfirst|lowwordfirst": "CDAB",
    "bytes?swap(ped)?|swap(ped)?bytes?": "BADC",
}
_WORDS_SWAPPED = {
    "big(endian)?|be|mswfirst|high(word)?first|highlow|normal|n|no|false": False,
    "little(endian)?|le|lswfirst|low(word)?first|lowhigh|(words?)?swap(ped)?|y|yes|true": True,
}
_ENCODINGS = {
    name: natural_encoding(type)
    for name, type in ELEMENTARY.items()
    if type.kind in (Kind.INT, Kind.BITS, Kind.REAL) and type.bits >= 16
}


def registers_of(row: ListRow) -> int:
    name = data_type(row.cells.get("encoding") or row.cells.get("type", ""))
    return _ENCODINGS[name].registers if name in _ENCODINGS else 1


def is_order(text: str) -> bool:
    return bool(look_up(text, _ORDERS) or re.fullmatch("[a-h]{2,8}|little.*", squeezed(text)))


def is_word_order(text: str) -> bool:
    return look_up(text, _WORDS_SWAPPED) is not None


def check_size(row: ListRow, remarks: Remarks) -> None:
    """A list may give the size in registers, bytes or bits."""
    size, registers = row.cells.pop("size", None), registers_of(row)
    if size and row.signal == "analogue" and size not in (str(registers), str(16 * registers)):
        could_be_bytes = size == str(2 * registers)
        if not could_be_bytes or "byte" not in row.heading("size").lower():
            cause = f"is its row's size, but the data type takes {counted(registers, 'register')}"
            remarks.warn(size, cause, "Unless that is in bytes, give the data type that the data sheet does.")


def read_order(row: ListRow, remarks: Remarks) -> None:
    """Beside a column for the order of the words, `Byte Order` is that of the bytes in each word."""
    cells = row.cells
    given, words = cells.pop("order", None), cells.pop("word_order", None)
    origin = given or words
    if not origin or (cells.get("type", "BOOL") == "BOOL" and "bit" not in cells):
        return
    order = (look_up(given, _ORDERS) or given) if given else "ABCD"
    is_little = squeezed(order) in ("little", "littleendian", "le")
    if words:
        swapped = look_up(words, _WORDS_SWAPPED)
        fitting = ("CDAB", "DCBA") if swapped else ("ABCD", "BADC")
        if swapped is None:
            hint = f'Say which: --word "{words[:60]}=big" or --word "{words[:60]}=little".'
            remarks.refuse(row, words, "does not say which register comes first", hint)
        elif is_little or not given or look_up(given, _ORDERS) in ("ABCD", "BADC"):
            order = fitting[is_little or order == "BADC"]
        elif order.upper() not in fitting:
            remarks.refuse(row, words, "does not agree with its row's byte order", "Correct one of them.")
    elif is_little:
        hint = (
            f'Say which: --word "{order}=CDAB" or --word "{order}=DCBA". '
            "`wayside probe` shows the value in each order."
        )
        remarks.refuse(row, origin, "means CDAB on some data sheets and DCBA on others", hint)
    row.put("order", order, origin)


def widen_if_scaled(row: ListRow) -> None:
    """A list gives the type on the wire. Scaled by 0.1, an INT no longer fits an INT."""
    cells = row.cells
    type = cells.get("type")
    is_scaled = cells.keys() & {"scale", "offset"} and "encoding" not in cells and not row.table.own
    if is_scaled and type and type in _ENCODINGS and not type.endswith("REAL"):
        row.put("encoding", _ENCODINGS[type], type)
        row.put("type", "REAL" if ELEMENTARY[type].bits == 16 else "LREAL", type)
        row.note("type", "the type on the wire; a scaled integer is a REAL or an LREAL in the logic")
