"""Modbus addresses in engineers' I/O lists.

40001 names its table and counts from 1. A bare 1 says neither, so it needs evidence: the user's word, its
heading, an address 0 on the same device, or, for an output bit, a list whose other numbers are like 40001.
With none of those it is refused, because every point would be one place out and still seem to work.
"""

from __future__ import annotations

import re
from dataclasses import dataclass, replace

from wayside.lang.types import ELEMENTARY, Kind
from wayside.protocols.modbus.address import Table
from wayside.protocols.modbus.keys import TABLES, natural_encoding
from wayside.site.map.lists.grid import Cell
from wayside.site.map.lists.listing import ListChoices, ListReader, ListRow, Remarks, UsualHeading
from wayside.site.map.lists.words import data_type, look_up, squeezed

_TABLE_WORDS = {
    "coils?(status)?|co|c|do|0xx*|(discrete|digital)outputs?(coils?)?": Table.COIL,
    "discrete(inputs?)?|inputstatus|digitalinputs?|di|1xx*": Table.DISCRETE_INPUT,
    "input(reg|registers?)|ir|ireg|3xx*": Table.INPUT_REGISTER,
    "holding(reg|registers?)?|hr|hreg|4xx*": Table.HOLDING_REGISTER,
}
_FUNCTIONS = {
    **dict.fromkeys((1, 5, 15), Table.COIL),
    2: Table.DISCRETE_INPUT,
    4: Table.INPUT_REGISTER,
    **dict.fromkeys((3, 6, 16, 22, 23), Table.HOLDING_REGISTER),
}
_USUAL_TABLES = {
    ("inputs", "digital"): Table.DISCRETE_INPUT,
    ("outputs", "digital"): Table.COIL,
    ("inputs", "analogue"): Table.INPUT_REGISTER,
    ("outputs", "analogue"): Table.HOLDING_REGISTER,
}
_BY_DIGIT = {table.ref_digit: table for table in Table}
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
_FROM_0 = re.compile("(0|zero)based?|base0|from0|wire|pdu|protocol|offset")
_FROM_1 = re.compile("(1|one)based?|base1|from1")
_DECIMAL = re.compile(
    r"(?:(?P<table>[a-z][a-z ]*?|[134]x|[0134](?=:[0-9]{4}))[ :]?)?(?P<number>[0-9]{1,6})"
    r"(?:(?P<mark>[.,:/]|[ .,]*b(?:it)? ?)(?P<bit>[0-9]{1,2})"
    r"| ?(?:[-\u2013~/&,+]|\.\.) ?(?P<last>[0-9]{4,6}))?"
)
_HEXADECIMAL = re.compile("(?:0x|16#|\\$)([0-9a-f]{1,5})|([0-9a-f]{1,5}) ?h")
_SETTLE = "Add --addresses from-0 if the first address of a table is 0, or --addresses from-1 if it is 1."
_WIRE = "If the device really has such addresses on the wire, add --addresses wire."


@dataclass(frozen=True)
class _Written:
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


def _parse(text: str, in_hexadecimal: bool = False) -> _Written | None:
    text = " ".join(text[:60].lower().split())
    if found := _HEXADECIMAL.fullmatch(text):
        return _Written(found[1] or found[2], hexadecimal=True)
    if in_hexadecimal:
        return _Written(text, hexadecimal=True) if re.fullmatch("[0-9a-f]{1,4}", text) else None
    if not (found := _DECIMAL.fullmatch(re.sub(r"^([134][0-9]{1,2})[.,' ]([0-9]{3})$", r"\1\2", text))):
        return None
    word = found["table"] or ""
    table = _BY_DIGIT.get(word[:1]) or look_up(word, _TABLE_WORDS)
    count = int(found["last"]) - int(found["number"]) + 1 if found["last"] else 0
    if (word and not table) or (found["last"] and not 1 < count < 5):
        return None
    dotted = found["mark"] in (".", ",")
    return _Written(found["number"], table, False, word[:1].isdigit(), found["bit"] or "", dotted, count)


def _address_fit(text: str) -> float:
    if written := _parse(text):
        return 1 if written.is_reference else 0.7 if written.hexadecimal else 0.9
    return 0.6 if re.fullmatch("[0-9][0-9A-Fa-f]{1,3}", text) else 0


def _function_codes(text: str) -> list[int]:
    """Empty unless all are of one table."""
    found = re.findall(r"0x([0-9a-f]{1,2})\b|([0-9]{1,9})", text.lower().removesuffix(".0"))
    codes = [int(in_hex, 16) if in_hex else int(decimal) for in_hex, decimal in found]
    tables = set(map(_FUNCTIONS.get, codes))
    return codes if len(tables) == 1 and None not in tables and not re.search("[1-9]x", text.lower()) else []


def _is_table(text: str) -> bool:
    return _table_named(text) is not None


def _table_named(text: str) -> Table | None:
    named = (table for part in re.split(r"[()]", text) if (table := look_up(part, _TABLE_WORDS)))
    return next(named, None)


def _is_order(text: str) -> bool:
    return bool(look_up(text, _ORDERS) or re.fullmatch("[a-h]{2,8}|little.*", squeezed(text)))


_MODBUS, _ADDRESS = "(modbus|mb|modicon)", "(address|addr|adr|adresse|register|reg)"
_COUNTED = "(no|nr|number|dec|decimal|hex|(0|1|zero|one)based|base[01])*"


class ModbusListReader(ListReader):
    headings = (
        UsualHeading(
            "unit_id", f"{_MODBUS}?(slave|unit|station|server)(id|address|addr|no|number)", str.isdigit
        ),
        UsualHeading(
            "unit_id", f"{_MODBUS}?(slave|unit|id)|(device|node)(id|address|addr)", str.isdigit, False
        ),
        UsualHeading("address", f"{_MODBUS}?{_ADDRESS}+(0|1|zero|one)based", _address_fit),
        UsualHeading("address", f"{_MODBUS}({_ADDRESS}+|ref|reference|offset|coil)?{_COUNTED}", _address_fit),
        UsualHeading(
            "address",
            f"(register|reg|start|starting|data|wire|pdu|protocol|hex|dec|(0|1|zero|one)based){_ADDRESS}{_COUNTED}"
            f"|(register|reg)(offset)?{_COUNTED}|coilregister|registercoil",
            _address_fit,
        ),
        UsualHeading("address", f"{_ADDRESS}(offset)?{_COUNTED}", _address_fit),
        UsualHeading("address", f"(plc|io){_ADDRESS}|ref|reference|hex", _address_fit, sure=False),
        UsualHeading("table", f"{_MODBUS}?(table|(register|reg|object|memory)(type|table|area))", _is_table),
        UsualHeading("table", f"({_MODBUS}|io|point)?(type|area|function)", _is_table, sure=False),
        UsualHeading(
            "function", f"{_MODBUS}?(read)?(function|func|fn)codes?", lambda t: bool(_function_codes(t))
        ),
        UsualHeading(
            "function", f"{_MODBUS}?(read)?(function|fc)", lambda t: bool(_function_codes(t)), False
        ),
        UsualHeading("bit", f"{_MODBUS}?bit(no|nr|number|index|position|offset)?", lambda t: t[:1].isdigit()),
        UsualHeading("order", "(byte|word|byteword)order|endian(ness)?", _is_order),
        UsualHeading("order", "order|swap", _is_order, sure=False),
        UsualHeading(
            "encoding", "encoding", lambda text: bool(re.fullmatch("(u?int|float)..", text.lower())), False
        ),
    )

    def read(self, rows: list[ListRow], choices: ListChoices, remarks: Remarks) -> None:
        by_device: dict[str, list[tuple[ListRow, Cell, _Written]]] = {}
        for row in rows:
            if found := _written_address(row, remarks):
                by_device.setdefault(row.cells.get("device", ""), []).append((row, *found))
        any_reference = any(each.is_reference for found in by_device.values() for _, _, each in found)
        for device, points in by_device.items():
            told = choices.addresses.get(device) or choices.addresses.get("", "")
            _DeviceAddresses(points, told, any_reference, remarks).read()

    def finish(self, row: ListRow, remarks: Remarks) -> None:
        cells = row.cells
        if order := cells.pop("order", None):
            if squeezed(order) in ("little", "littleendian", "le"):
                hint = f'Say which: --word "{order}=CDAB". `wayside probe` shows the value in each order.'
                remarks.refuse(row, order, "means CDAB on some data sheets and DCBA on others", hint)
            elif cells.get("type", "BOOL") != "BOOL" or "bit" in cells:
                row.put("order", look_up(order, _ORDERS) or order, order)
        # A list gives the type on the wire. Scaled by 0.1, an INT no longer fits an INT.
        type = cells.get("type")
        is_scaled = cells.keys() & {"scale", "offset"} and "encoding" not in cells and not row.table.own
        if is_scaled and type and type in _ENCODINGS and not type.endswith("REAL"):
            row.put("encoding", _ENCODINGS[type], type)
            row.put("type", "REAL" if ELEMENTARY[type].bits == 16 else "LREAL", type)
            row.note("type", "the type on the wire; a scaled integer is a REAL or an LREAL in the logic")


def _written_address(row: ListRow, remarks: Remarks) -> tuple[Cell, _Written] | None:
    """Takes the address and the table out of the row's cells. None if the row has none to settle."""
    cells = row.cells
    given = [key for key in ("address", *TABLES) if key in cells]
    if len(given) != 1 or "ref" in cells:
        if not given and "ref" not in cells and row.sound:
            hint = 'Fill it in. If its column is left out, add --column "HEADING=address".'
            remarks.refuse(row, row.name, "has no address", hint)
        return None
    cell = cells.pop(given[0])
    if not (written := _parse(cell, "hex" in row.heading(given[0]).lower())):
        hint = "Write it like 40001, 40001.3, 17 or 0x11. A PLC's own address, such as I0.0, is not enough."
        remarks.refuse(row, cell, "is not a Modbus address", hint)
        return None
    tables = {written.table, None if given[0] == "address" else Table(given[0])}
    if word := cells.pop("table", None):
        tables.add(table := _table_named(word))
        if not table:
            hint = f'The tables are {", ".join(TABLES)}. Say which: --word "{word[:60]}=holding_register".'
            remarks.refuse(row, word, "is no Modbus table that wayside knows", hint)
            return None
    if function := cells.pop("function", None):
        codes = _function_codes(function)
        if not (table := _FUNCTIONS[codes[0]] if codes else _table_named(function)):
            remarks.refuse(row, function, "is not the function code of one table", "Write 1, 2, 3 or 4.")
            return None
        tables.add(table)
        row.section = row.section or ("outputs" if codes and min(codes) > 4 else "")
    if len(named := sorted(filter(None, tables))) > 1:
        remarks.refuse(row, cell, f"is given as both {named[0]} and {named[1]}", "Correct one of them.")
        return None
    return cell, replace(written, table=named[0] if named else None)


class _DeviceAddresses:
    """The points of one device, whose data sheet counts all of them in one way."""

    def __init__(
        self, points: list[tuple[ListRow, Cell, _Written]], told: str, any_reference: bool, remarks: Remarks
    ) -> None:
        self.points, self.told, self.any_reference, self.remarks = points, told, any_reference, remarks
        written = [each for _, _, each in points]
        bare = [each.number for each in written if not each.is_reference]
        self.has_reference = len(bare) < len(written)
        self.has_zero = 0 in bare
        self.has_large = any(
            not it.is_reference and not it.hexadecimal and it.number > 9999 for it in written
        )
        self.has_prefixes = any(each.prefixed for each in written)
        self.bits: dict[str, list[str]] = {}
        for each in written:
            self.bits.setdefault(each.digits, []).append(each.bit)

    def read(self) -> None:
        taken: set[tuple[Table, int, str]] = set()
        for row, cell, written in self.points:
            if self.has_prefixes and re.fullmatch("0x[0-9]+", cell.lower()) and not self.told:
                written = replace(written, table=Table.COIL, hexadecimal=False, prefixed=True)
            if not (found := self.place(row, cell, written)):
                continue
            table, address, as_reference = found
            if as_reference:
                row.put("ref", f"{table.ref_digit}{address + 1:04}", cell)
            else:
                row.put(table, address, cell)
            if cell.padded:
                cause = "is read as it is shown, but its first digits come from the cell's number format"
                self.remarks.warn(
                    cell, cause, "If the bare number is meant, clear the format and add --addresses."
                )
            self.read_bit(row, cell, written, table)
            row.section = row.section or ("" if table.writable else "inputs")
            row.signal = row.signal or ("digital" if table.holds_bits or "bit" in row.cells else "analogue")
            size = _registers(row)
            if written.count not in (0, size):
                cause = f"is {written.count} registers, but its row's type takes {size}"
                self.remarks.refuse(row, cell, cause, "Give the row the data type that the data sheet does.")
            if row.section == "inputs":
                places = {(table, address + n, row.cells.get("bit", "")) for n in range(size)}
                if places & taken:
                    cause = "has the same address as an input above it, or overlaps one"
                    self.remarks.warn(row.name, cause, "Check their addresses and data types.")
                taken |= places

    def place(self, row: ListRow, cell: Cell, written: _Written) -> tuple[Table, int, bool] | None:
        """The table, the address on the wire, and whether the list gave it as a data sheet's number."""
        heading = squeezed(row.heading("address"))
        headed = "from-0" if _FROM_0.search(heading) else "from-1" if _FROM_1.search(heading) else ""
        told = self.told or ("wire" if row.table.own else "")
        if written.prefixed or (written.is_reference and told != "wire"):
            return self.reference(row, cell, written, headed == "from-0" and not told)
        counted = told or headed or ("from-0" if self.has_zero and not self.has_reference else "")
        if not counted:
            return self.coil_number(row, cell, written)
        if not (table := written.table or self.usual_table(row, cell, written)):
            return None
        if counted == "from-1" and written.number == 0:
            self.remarks.refuse(row, cell, "cannot be an address that counts from 1", _SETTLE)
            return None
        why = (
            "as --addresses says" if self.told else "as its heading says" if told or headed else "as one is 0"
        )
        row.note("address", f"counts from {int(counted == 'from-1')}, {why}")
        return table, written.number - (counted == "from-1"), False

    def reference(
        self, row: ListRow, cell: Cell, written: _Written, headed_from_0: bool
    ) -> tuple[Table, int, bool] | None:
        table = written.table if written.prefixed and written.table else _BY_DIGIT[written.digits[0]]
        number = written.number if written.prefixed else int(written.digits[1:])
        if not 1 <= number <= 65536:
            cause = f"is no data sheet's number, since those count from {table.ref_digit}0001"
        elif written.table not in (None, table):
            cause = f"is a data sheet's number in the table {table}, but its row says {written.table}"
        elif headed_from_0 and not written.prefixed:
            cause = "looks like a data sheet's number, which counts from 1, but its heading says from 0"
        elif self.has_large and not written.prefixed:
            cause = "could be a data sheet's number, or on the wire like the device's other large addresses"
        else:
            row.note("address", "data sheet numbers: 40001 is holding register 0")
            return table, number - 1, True
        self.remarks.refuse(row, cell, cause, f"Correct it. {_WIRE}")
        return None

    def coil_number(self, row: ListRow, cell: Cell, written: _Written) -> tuple[Table, int, bool] | None:
        """A bare number with nothing to say how it counts can only be a coil's data sheet number."""
        is_bit = row.signal != "analogue" and "bit" not in row.cells and written.bit in ("", "0")
        could_be = is_bit and written.table in (None, Table.COIL) and not written.hexadecimal
        keeps_zeros = len(written.digits) > 4 and written.digits.startswith("0")
        is_coil = written.table or row.section == "outputs"
        if could_be and not self.has_zero and (keeps_zeros or (is_coil and self.any_reference)):
            if not keeps_zeros:
                cause = "is taken as a coil's data sheet number, from 1, that has lost its leading zeros"
                hint = "Other addresses are like 40001. If the coils count from 0, add --addresses from-0."
                self.remarks.warn(cell, cause, hint)
            row.note("address", "a coil's 00001 is coil 0")
            return Table.COIL, written.number - 1, True
        hint = _SETTLE
        if written.hexadecimal:
            cause = "is hexadecimal, and could count from 0 or from 1"
            hint = f"Most such addresses count from 0. {_SETTLE} For a coil's 0x0001, write 00001."
        elif self.has_reference:
            cause = "could count from 0 or from 1: it is a bare number, among data sheet numbers like 40001"
            hint = (
                f"Write it in full, with any leading zeros that the spreadsheet dropped. Or else: {_SETTLE}"
            )
        else:
            cause = "could count from 0, as on the wire, or from 1, as on many data sheets"
            hint += (
                " A spreadsheet drops the leading zeros of a coil's 00001, which counts from 1." * could_be
            )
        self.remarks.refuse(row, cell, cause, hint)
        return None

    def usual_table(self, row: ListRow, cell: Cell, written: _Written) -> Table | None:
        in_register = "bit" in row.cells or (written.bit and self.has_bits(written))
        table = _USUAL_TABLES.get((row.section, "analogue" if in_register else row.signal))
        hint = "Add a `Table` or `Function Code` column, or --fill table=holding_register."
        if not table:
            self.remarks.refuse(row, cell, "does not say which Modbus table it is in", hint)
        elif table is Table.INPUT_REGISTER:
            self.remarks.warn(cell, "is taken as an input register, but could be a holding register", hint)
        else:
            row.note("address", "the table follows from the I/O type")
        return table

    def has_bits(self, written: _Written) -> bool:
        """False for 40001.0 where that is only how a program wrote a whole number."""
        whole = written.dotted and not int(written.bit)
        return not whole or not all(each.bit and not int(each.bit) for _, _, each in self.points[:50])

    def read_bit(self, row: ListRow, cell: Cell, written: _Written, table: Table) -> None:
        bits = self.bits[written.digits]
        is_number = row.cells.get("type", "BOOL") != "BOOL" or row.signal == "analogue"
        if not written.bit:
            if not table.holds_bits and not is_number and "bit" not in row.cells and any(bits):
                cause = "could be the whole register, or bit 0 whose `.0` the spreadsheet dropped"
                self.remarks.refuse(row, cell, cause, "Format the cell as text, and write it like 40001.0.")
            return
        if written.dotted and not int(written.bit) and (table.holds_bits or is_number or "bit" in row.cells):
            return
        if (
            written.dotted
            and written.bit == "1"
            and "10" not in bits
            and (cell.numeric or row.table.grid.delimiter)
        ):
            after = bits[bits.index("1") + 1 :]
            before = bits[: bits.index("1")]
            in_order = "1" not in after and all(bit in ("", "0") for bit in before)
            if not in_order or (cell.numeric and not {*after} & {*"23456789"}):
                cause = "could be bit 1, or bit 10 whose last zero the spreadsheet dropped"
                self.remarks.refuse(row, cell, cause, "Write it like `40001 bit 1` or `40001 bit 10`.")
        if "bit" in row.cells and row.cells["bit"] != str(int(written.bit)):
            self.remarks.refuse(row, cell, "names another bit than its row does", "Correct one of them.")
        row.put("bit", int(written.bit), cell)


def _registers(row: ListRow) -> int:
    name = data_type(row.cells.get("encoding") or row.cells.get("type", ""))
    return _ENCODINGS[name].registers if name in _ENCODINGS else 1


READER = ModbusListReader()
