"""Reads a list in the form that `wayside map export` writes, in which every cell is a key of the map."""

from __future__ import annotations

import difflib

from wayside.site.map.lists import keys
from wayside.site.map.lists.columns import doubt_about, holds_priorities, may_be_export, no_key
from wayside.site.map.lists.grid import CellGrid, GridRow
from wayside.site.map.lists.headings import is_private
from wayside.site.map.lists.listing import ListColumn, ListRow, ListTable, Remarks
from wayside.site.map.lists.words import flag, look_up, squeezed
from wayside.site.map.protocol import device_kinds

#: Release 0.1.0 accepted headings that are close to these, such as `Value`.
_SINCE_RELEASE = {
    "no_value",
    "refresh",
    "index",
    "bus",
    "lenient",
    "connect_pause",
    "request_pause",
    "priority",
}
_ROW_KINDS = {word.lower(): section for word, section in keys.ROW_KINDS.items()}


def is_own_header(row: GridRow) -> bool:
    return {"section", "name"} <= set(map(keys.plain_heading, row.values()))


def read_own_form(grid: CellGrid, remarks: Remarks) -> tuple[ListTable, list[ListRow]] | None:
    """None if any heading or row needs more than that form allows."""
    start = next((n for n, row in enumerate(grid.rows) if is_own_header(row)), None)
    if start is None:
        return None
    header = grid.rows[start]
    spelt = {position: keys.plain_heading(cell) for position, cell in header.items()}
    body = [row for row in grid.rows[start:] if {n: keys.plain_heading(it) for n, it in row.items()} != spelt]
    table = ListTable(grid, [ListColumn(n, cell, (cell,)) for n, cell in header.items()], body, own=True)
    if not _assign_keys(table, remarks):
        return None
    rows = []
    for row in body:
        cells = {it.meaning: row[it.position] for it in table.columns if it.meaning and it.position in row}
        section = look_up(cells.pop("section", ""), _ROW_KINDS)
        is_marked = any(cell.fault or cell.struck or cell.hidden or cell.padded for cell in row.values())
        if not section or "name" not in cells or row.keys() - header.keys() or is_marked:
            return None
        rows.append(ListRow(table, cells.pop("name"), cells, section))
    if not may_be_export(table, any(row.section not in ("inputs", "outputs") for row in rows)):
        return None
    for key in keys.wire_address_keys():
        if (column := table.column(key)) and any(key in row.cells for row in rows):
            column.notes["the address on the wire, from 0"] = None
    doubt_counting(table, remarks)
    return table, rows


def doubt_counting(table: ListTable, remarks: Remarks) -> None:
    """Warn of a list that may count from 1, and has an export's headings only by chance."""
    columns = [column for key in keys.wire_address_keys() if (column := table.column(key))]
    addresses = [(it, cell) for it in columns for row in table.rows if (cell := row.get(it.position))]
    telling = filter(None, (*columns, table.column("section")))
    as_exported = all(column.heading == column.meaning for column in telling)
    if addresses and not as_exported and all(cell != "0" for _, cell in addresses):
        cause = "is taken to count from 0, as it does in an export, but no address is 0"
        remarks.warn(addresses[0][0].heading, cause, "If the list counts from 1, add --addresses from-1.")


def _assign_keys(table: ListTable, remarks: Remarks) -> bool:
    usable = _usable_keys(table)
    for column in table.columns:
        key = keys.key_of(column.heading)
        if key in usable:
            if table.column(key):
                return False
            column.meaning = key
        elif not is_private(column.heading):
            texts = [row[column.position] for row in table.rows if column.position in row]
            # Release 0.1.0 left such a column out. It read no workbook, so there it can be understood.
            if not table.grid.delimiter or (not key and _is_misspelt(column.heading, usable)):
                return False
            remarks.others.append(doubt_about(column, texts, may_stop=False) or no_key(column))
    return True


def _is_misspelt(heading: str, usable: set[str]) -> bool:
    headings = map(keys.heading_of, usable - _SINCE_RELEASE)
    return bool(difflib.get_close_matches(keys.plain_heading(heading)[:100], headings, 1, 0.75))


def _usable_keys(table: ListTable) -> set[str]:
    """A heading such as `Baud` is someone's own note, unless the list has a kind of device with that key."""
    named = {column.position: keys.key_of(column.heading) for column in table.columns}
    rows = [{named.get(position, ""): cell for position, cell in row.items()} for row in table.rows]
    devices = [row for row in rows if look_up(row.get("section", ""), _ROW_KINDS) == "devices"]
    kinds = device_kinds()
    default = next(iter(kinds.values()))
    needed = {key for key, field in default.model_fields.items() if field.is_required()}
    protocols = {squeezed(row.get("protocol", "")) for row in devices}
    implying = {key for row in devices if not needed <= row.keys() for key in row if key}
    used = [
        kind for name, kind in kinds.items() if squeezed(name) in protocols or kind.implied_by in implying
    ]
    # `Refresh` may head how often a value is read, which release 0.1.0 left out.
    rates = any(flag(row.get("refresh", "no")) is None for row in rows)
    alarm = next((column for column in table.columns if named[column.position] == "alarm"), None)
    ranks = [column for column in table.columns if named[column.position] == "priority"]
    foreign = {"refresh": rates, "priority": len(ranks) != 1 or not holds_priorities(table, ranks[0], alarm)}
    return {key for key in keys.keys_with([default, *used]) if not foreign.get(key)}
