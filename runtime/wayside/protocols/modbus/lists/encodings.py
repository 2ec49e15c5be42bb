"""How a listed value lies in its registers: its size, its number format and its byte order."""

from __future__ import annotations

import re

from wayside.lang.types import ELEMENTARY, Kind
from wayside.protocols.modbus.keys import natural_encoding
from wayside.site.map.lists.listing import ListRow, Remarks
from wayside.site.map.lists.words import data_type, look_up, squeezed

_ORDERS = {
    "big(endian)?|be|msbfirst|mswfirst|highwordfirst": "ABCD",
    "words?swap(ped)?|swap(ped)?words?|lswfirst|lowwordfirst": "CDAB",
    "bytes?swap(ped)?|swap(ped)?bytes?": "BADC",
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


def read_order(row: ListRow, remarks: Remarks) -> None:
    cells = row.cells
    if order := cells.pop("order", None):
        if squeezed(order) in ("little", "littleendian", "le"):
            hint = f'Say which: --word "{order}=CDAB". `wayside probe` shows the value in each order.'
            remarks.refuse(row, order, "means CDAB on some data sheets and DCBA on others", hint)
        elif cells.get("type", "BOOL") != "BOOL" or "bit" in cells:
            row.put("order", look_up(order, _ORDERS) or order, order)


def widen_if_scaled(row: ListRow) -> None:
    """A list gives the type on the wire. Scaled by 0.1, an INT no longer fits an INT."""
    cells = row.cells
    type = cells.get("type")
    is_scaled = cells.keys() & {"scale", "offset"} and "encoding" not in cells and not row.table.own
    if is_scaled and type and type in _ENCODINGS and not type.endswith("REAL"):
        row.put("encoding", _ENCODINGS[type], type)
        row.put("type", "REAL" if ELEMENTARY[type].bits == 16 else "LREAL", type)
        row.note("type", "the type on the wire; a scaled integer is a REAL or an LREAL in the logic")
