"""Reads a list in the form that `wayside map export` writes, in which every cell is a key of the map."""

from __future__ import annotations

from wayside.site.map.lists import keys
from wayside.site.map.lists.columns import doubt_about
from wayside.site.map.lists.grid import CellGrid, GridRow
from wayside.site.map.lists.headings import is_private
from wayside.site.map.lists.listing import ListColumn, ListRow, ListTable, Remarks
from wayside.site.map.lists.words import flag, look_up, squeezed
from wayside.site.map.protocol import device_kinds
from wayside.site.yaml.reader import describe
from wayside.text.diagnostics import Diagnostic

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
    addresses = [row.cells["address"] for row in rows if "address" in row.cells]
    if addresses and (column := table.column("address")):
        column.notes["the address on the wire, from 0"] = None
        if column.heading != "address" and "0" not in addresses:
            cause = "is taken to count from 0, as it does in an export, but no address is 0"
            remarks.warn(column.heading, cause, "If the list counts from 1, add --addresses from-1.")
    return table, rows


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
            if not table.grid.delimiter or (not key and keys.misspelt(column.heading, usable)):
                return False
            message = f"column {describe(column.heading)} is no key of the map, and is left out"
            plain = Diagnostic(column.heading.span, message, severity="warning")
            remarks.others.append(doubt_about(column, texts, may_stop=False) or plain)
    return True


def _usable_keys(table: ListTable) -> set[str]:
    """A heading such as `Baud` is someone's own note, unless the list has a kind of device with that key."""
    columns = {keys.key_of(column.heading): column.position for column in table.columns}
    named = {squeezed(row.get(columns.get("protocol", -1), "")) for row in table.rows}
    kinds = [
        kind
        for number, (name, kind) in enumerate(device_kinds().items())
        if number == 0 or squeezed(name) in named or kind.implied_by in columns.keys() - {""}
    ]
    # `Refresh` may head how often a value is read, which release 0.1.0 left out.
    rates = any(flag(row.get(columns.get("refresh", -1), "no")) is None for row in table.rows)
    return keys.keys_with(kinds).keys() - ({"refresh"} if rates else set())
