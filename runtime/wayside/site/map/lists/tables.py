"""Finds the tables of a sheet: each header, of one row or two, and the rows under it."""

from __future__ import annotations

from wayside.site.map.lists import keys, words
from wayside.site.map.lists.grid import CellGrid, GridRow, cell_at, first_cell, letter
from wayside.site.map.lists.headings import possible_meanings
from wayside.site.map.lists.listing import ListChoices, ListColumn, ListTable


def chosen_meaning(spellings: tuple[str, ...], position: int | None, choices: ListChoices) -> str:
    """What --column says of a column, if anything."""
    return next((it for name, it in choices.columns.items() if is_called(name, spellings, position)), "")


def is_called(name: str, spellings: tuple[str, ...], position: int | None) -> bool:
    by_letter = position is not None and name == letter(position)
    return by_letter or (words.squeezed(name) or name) in [words.squeezed(it) or it for it in spellings]


def could_be_header(row: GridRow, choices: ListChoices) -> bool:
    """Whether it has a heading for names, and some other heading."""
    found = _meanings({n: (cell,) for n, cell in row.items()}, choices, by_letter=True)
    return not is_lone(row) and sum(map(bool, found)) > 1 and any("name" in each for each in found)


def is_lone(row: GridRow) -> bool:
    """Whether it is one cell, perhaps merged across the sheet."""
    return len(set(map(id, row.values()))) == 1


def find_tables(grid: CellGrid, choices: ListChoices) -> list[ListTable]:
    tables: list[ListTable] = []
    rows, number = grid.rows, 0
    while number < len(rows):
        row, above = rows[number], rows[number - 1] if number else {}
        below = rows[number + 1] if number + 1 < len(rows) else {}
        number += 1
        header = None
        if not _has_values(row) and not is_lone(row):
            names = [n for n, cell in row.items() if "name" in possible_meanings(cell)]
            if names and _is_lower_half(row, below, names[0]):
                header = _header(row, below, grid, choices, not tables)
                number += header is not None
            upper = above if _is_upper_half(above, row) else {}
            header = header or _header(upper, row, grid, choices, not tables)
        if header:
            caption = first_cell(above) if is_lone(above) else ""
            tables.append(ListTable(grid, header, [], caption))
        elif tables:
            tables[-1].rows.append(row)
    for table in tables:
        headed = {column.position for column in table.columns}
        others = {n: cell for row in reversed(table.rows) for n, cell in row.items() if n not in headed}
        table.columns += [ListColumn(n, cell_at("", cell.span), ("",)) for n, cell in others.items()]
        table.columns.sort(key=lambda column: column.position)
    return tables


def _has_values(row: GridRow) -> bool:
    """A header may have a stray number or a heading such as `Input`, but not both."""
    return any(cell.isdigit() for cell in row.values()) and any(map(words.row_kind, row.values()))


def _is_lower_half(upper: GridRow, row: GridRow, names: int) -> bool:
    if not row or any(
        cell[0].isdigit() and not possible_meanings(f"address {cell}") for cell in row.values()
    ):
        return False
    if row.get(names) is upper[names]:
        return True
    completes = any(possible_meanings(f"{upper.get(n, '')} {cell}") for n, cell in row.items())
    is_caption = is_lone(row) and (min(row) == min(upper) or len(row) > 1 or not completes)
    is_data = any(words.is_spare(it) or words.row_kind(it) or words.state(it) for it in row.values())
    return not (is_caption or is_data) and (
        names not in row or bool(possible_meanings(f"{upper[names]} {row[names]}"))
    )


def _is_upper_half(row: GridRow, lower: GridRow) -> bool:
    if not row or first_cell(row).span.line + 1 < max(cell.span.line for cell in lower.values()):
        return False
    is_title = is_lone(row) and min(row) <= min(lower)
    return not is_title and not any(cell.isdigit() or words.row_kind(cell) for cell in row.values())


def _header(
    upper: GridRow, lower: GridRow, grid: CellGrid, choices: ListChoices, is_first: bool
) -> list[ListColumn] | None:
    columns, group = [], ""
    for position in sorted({*upper, *lower}):
        top, bottom = upper.get(position), lower.get(position)
        # CSV keeps a merged heading in its first column only.
        group = (top or group) if bottom and bottom is not top else ""
        if top and bottom and top is not bottom:
            spellings = [f"{top} {bottom}", bottom, *([top] if bottom.startswith(("(", "[")) else [])]
        else:
            spellings = [bottom or top or ""]
            if group and possible_meanings(f"{group} {bottom}"):
                spellings.insert(0, f"{group} {bottom}")
        tidy = tuple(" ".join(each.split()) for each in spellings)
        columns.append(ListColumn(position, bottom or upper[position], tidy))
    found = _meanings({column.position: column.spellings for column in columns}, choices, is_first)
    places = {"section", "address", "table", *keys.address_keys()}
    names = {"name"}
    if words.row_kind(grid.title) == ("devices", ""):
        places, names = {"protocol", *keys.all_keys()} - {*keys.point_keys()}, {"name", "device"}
    named = [n for n, each in enumerate(found) if each & names]
    placed = [n for n, each in enumerate(found) if each & places]
    # A later row of data may have a tag called `level` and a description such as `Address`.
    enough = len({*named, *placed}) > 1 and (is_first or 2 * sum(map(bool, found)) >= len(found))
    is_data = not is_first and any(
        words.row_kind(cell) and not possible_meanings(cell) for cell in lower.values()
    )
    return columns if named and placed and enough and not is_data else None


def _meanings(headings: dict[int, tuple[str, ...]], choices: ListChoices, by_letter: bool) -> list[set[str]]:
    return [
        {chosen}
        if (chosen := chosen_meaning(spellings, position if by_letter else None, choices))
        else {meaning for each in spellings for meaning in possible_meanings(each)}
        for position, spellings in headings.items()
    ]
