"""The Modbus columns of a list, and the steps that turn them into keys of the map."""

from __future__ import annotations

import re
from dataclasses import replace

from wayside.protocols.modbus.address import Table
from wayside.protocols.modbus.keys import TABLES
from wayside.protocols.modbus.lists.counting import DeviceAddresses
from wayside.protocols.modbus.lists.encodings import (
    check_size,
    is_order,
    is_word_order,
    read_order,
    widen_if_scaled,
)
from wayside.protocols.modbus.lists.notation import (
    FUNCTIONS,
    WrittenAddress,
    function_codes,
    parse_address,
    table_named,
)
from wayside.site.map.lists.grid import Cell
from wayside.site.map.lists.listing import ListChoices, ListReader, ListRow, Remarks, UsualHeading

_MODBUS, _ADDRESS = "(modbus|mb|modicon)", "(address|addr|adr|adresse|register|reg)"
_COUNTED = "(no|nr|number|dec|decimal|hex|(0|1|zero|one)based|base[01])*"


def _address_fit(text: str) -> float:
    if written := parse_address(text):
        return 1 if written.is_reference else 0.7 if written.hexadecimal else 0.9
    return 0.6 if re.fullmatch("[0-9][0-9A-Fa-f]{1,3}", text) else 0


def _is_table(text: str) -> bool:
    return table_named(text) is not None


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
        UsualHeading("table", f"({_MODBUS}|io|point)?(type|area|function|obj|object)", _is_table, sure=False),
        UsualHeading(
            "function", f"{_MODBUS}?(read)?(function|func|fn)codes?", lambda t: bool(function_codes(t))
        ),
        UsualHeading("function", f"{_MODBUS}?(read)?(function|fc)", lambda t: bool(function_codes(t)), False),
        UsualHeading("bit", f"{_MODBUS}?bit(no|nr|number|index|position|offset)?", lambda t: t[:1].isdigit()),
        UsualHeading("word_order", "words?(order|swap(ped)?)|swapwords?", is_word_order, sure=False),
        UsualHeading(
            "size",
            "(noof|numberof)?(registers|regs|words)|(register|word)count|length|size",
            lambda text: text in ("1", "2", "4", "8", "16", "32", "64"),
            False,
        ),
        UsualHeading("order", "(byte|word|byteword)order|endian(ness)?", is_order),
        UsualHeading("order", "order|swap", is_order, sure=False),
        UsualHeading(
            "encoding", "encoding", lambda text: bool(re.fullmatch("(u?int|float)..", text.lower())), False
        ),
    )

    def read(self, rows: list[ListRow], choices: ListChoices, remarks: Remarks) -> None:
        by_device: dict[str, list[tuple[ListRow, Cell, WrittenAddress]]] = {}
        for row in rows:
            if found := _written_address(row, remarks):
                by_device.setdefault(row.cells.get("device", ""), []).append((row, *found))
        any_reference = any(each.is_reference for found in by_device.values() for _, _, each in found)
        for device, points in by_device.items():
            told = choices.addresses.get(device) or choices.addresses.get("", "")
            DeviceAddresses(points, told, any_reference, remarks).read()

    def finish(self, row: ListRow, remarks: Remarks) -> None:
        check_size(row, remarks)
        read_order(row, remarks)
        widen_if_scaled(row)


def _written_address(row: ListRow, remarks: Remarks) -> tuple[Cell, WrittenAddress] | None:
    """Takes the address and the table out of the row's cells. None if the row has none to settle."""
    cells = row.cells
    given = [key for key in ("address", *TABLES) if key in cells]
    if len(given) != 1 or "ref" in cells:
        if not given and "ref" not in cells and row.sound:
            hint = 'Fill it in. If its column is left out, add --column "HEADING=address".'
            remarks.refuse(row, row.name, "has no address", hint)
        return None
    cell = cells.pop(given[0])
    if not (written := parse_address(cell, "hex" in row.heading(given[0]).lower())):
        hint = "Write it like 40001, 40001.3, 17 or 0x11. A PLC's own address, such as I0.0, is not enough."
        remarks.refuse(row, cell, "is not a Modbus address", hint)
        return None
    tables = {written.table, None if given[0] == "address" else Table(given[0])}
    if word := cells.pop("table", None):
        tables.add(table := table_named(word))
        if not table:
            hint = f'The tables are {", ".join(TABLES)}. Say which: --word "{word[:60]}=TABLE".'
            remarks.refuse(row, word, "is no Modbus table that wayside knows", hint)
            return None
    if function := cells.pop("function", None):
        codes = function_codes(function)
        if not (table := FUNCTIONS[codes[0]] if codes else table_named(function)):
            remarks.refuse(row, function, "is not the function code of one table", "Write 1, 2, 3 or 4.")
            return None
        tables.add(table)
        row.section = row.section or ("outputs" if codes and min(codes) > 4 else "")
    if len(named := sorted(filter(None, tables))) > 1:
        remarks.refuse(row, cell, f"is given as both {named[0]} and {named[1]}", "Correct one of them.")
        return None
    return cell, replace(written, table=named[0] if named else None)


READER = ModbusListReader()
