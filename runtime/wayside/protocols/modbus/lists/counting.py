"""Decides how a device's listed addresses count, and which table and bit each means.

40001 names its table and counts from 1. A bare 1 says neither, so it needs evidence: the user's word, its
heading, an address 0 on the same device, or, for an output bit, a list whose other numbers are like 40001.
With none of those it is refused, because every point would be one place out and still seem to work.
"""

from __future__ import annotations

import re
from dataclasses import replace

from wayside.protocols.modbus.address import REF_TABLES, Table
from wayside.protocols.modbus.lists.encodings import registers_of
from wayside.protocols.modbus.lists.notation import WrittenAddress
from wayside.site.map.lists.grid import Cell
from wayside.site.map.lists.listing import ListRow, Remarks
from wayside.site.map.lists.words import squeezed

_USUAL_TABLES = {
    ("inputs", "digital"): Table.DISCRETE_INPUT,
    ("outputs", "digital"): Table.COIL,
    ("inputs", "analogue"): Table.INPUT_REGISTER,
    ("outputs", "analogue"): Table.HOLDING_REGISTER,
}
_FROM_0 = re.compile("(0|zero)based?|base0|from0|wire|pdu|protocol|offset")
_FROM_1 = re.compile("(1|one)based?|base1|from1")
_SETTLE = "Add --addresses from-0 if the first address of a table is 0, or --addresses from-1 if it is 1."
_WIRE = "If the device really has such addresses on the wire, add --addresses wire."


class DeviceAddresses:
    """The points of one device, whose data sheet counts all of them in one way."""

    def __init__(
        self,
        points: list[tuple[ListRow, Cell, WrittenAddress]],
        told: str,
        any_reference: bool,
        remarks: Remarks,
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
            size = registers_of(row)
            if written.count not in (0, size):
                cause = f"is {written.count} registers, but its row's type takes {size}"
                self.remarks.refuse(row, cell, cause, "Give the row the data type that the data sheet does.")
            if row.section == "inputs":
                places = {(table, address + n, row.cells.get("bit", "")) for n in range(size)}
                if places & taken:
                    cause = "has the same address as an input above it, or overlaps one"
                    self.remarks.warn(row.name, cause, "Check their addresses and data types.")
                taken |= places

    def place(self, row: ListRow, cell: Cell, written: WrittenAddress) -> tuple[Table, int, bool] | None:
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
        self, row: ListRow, cell: Cell, written: WrittenAddress, headed_from_0: bool
    ) -> tuple[Table, int, bool] | None:
        table = written.table if written.prefixed and written.table else REF_TABLES[written.digits[0]]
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

    def coil_number(
        self, row: ListRow, cell: Cell, written: WrittenAddress
    ) -> tuple[Table, int, bool] | None:
        """A bare number with nothing to say how it counts can only be a coil's data sheet number."""
        is_bit = row.signal != "analogue" and "bit" not in row.cells and written.bit in ("", "0")
        could_be = is_bit and written.table in (None, Table.COIL) and not written.hexadecimal
        keeps_zeros = len(written.digits) > 4 and written.digits.startswith("0")
        # A row with no I/O type is refused later, for that.
        is_coil = written.table or row.section != "inputs"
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

    def usual_table(self, row: ListRow, cell: Cell, written: WrittenAddress) -> Table | None:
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

    def has_bits(self, written: WrittenAddress) -> bool:
        """False for 40001.0 where that is only how a program wrote a whole number."""
        whole = written.dotted and not int(written.bit)
        return not whole or not all(each.bit and not int(each.bit) for _, _, each in self.points[:50])

    def read_bit(self, row: ListRow, cell: Cell, written: WrittenAddress, table: Table) -> None:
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
