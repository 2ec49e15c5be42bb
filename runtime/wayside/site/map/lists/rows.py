"""Picks the entries out of a table, among its captions, spare channels and rows that were struck out."""

from __future__ import annotations

import re
from collections.abc import Iterator

from wayside.site.map.lists import keys, words
from wayside.site.map.lists.grid import Cell, GridRow, cell_at, first_cell
from wayside.site.map.lists.listing import ListChoices, ListRow, ListTable, Remarks
from wayside.site.map.lists.tables import is_lone
from wayside.site.yaml.fields import NAME
from wayside.text.diagnostics import nearest

_FORMULA_ERROR = re.compile(r"#(REF!|N/A|VALUE!|NAME\?|DIV/0!|NUM!|NULL!|##+)")
_DATE = re.compile(
    r"[0-9]{1,2}-(Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)(-[0-9]+)?|[0-9]+(/[0-9]+){2}"
)
_TOTALS = ("total", "totals", "subtotal", "grandtotal", "sum")
_KINDS_HINT = "The choices are DI, DO, AI, AO, input, output, device, command and serve."


class RowPicker:
    def __init__(self, table: ListTable, choices: ListChoices, remarks: Remarks) -> None:
        self.table, self.choices, self.remarks = table, choices, remarks
        #: The numbers of the rows that are no entry, by the reason.
        self.skipped: dict[str, list[int]] = {}

    def rows(self) -> Iterator[tuple[ListRow, str]]:
        """Each entry, with the caption that it is under."""
        caption, previous = self.table.caption, dict[str, Cell]()
        for row in self.table.rows:
            cells = self.cells(row)
            line = max(cell.span.line for cell in row.values())
            if _is_total(row, cells) or (is_lone(row) and not self.is_entry(row, cells)):
                caption = first_cell(row)
                self.skipped.setdefault("a caption or a note", []).append(line)
            elif _is_spare(cells):
                self.skipped.setdefault("spare", []).append(line)
                if "name" in cells and words.state(cells.get("safe", "")) in ("on", "energised"):
                    cause = "is left out as spare, but its safe state is on"
                    self.remarks.warn(cells["name"], cause, "If it is used, give it another name.")
            elif self.is_wanted(row, cells, previous):
                previous = dict(cells)
                yield self.entry(row, cells, caption), caption

    def cells(self, row: GridRow) -> dict[str, Cell]:
        found = {}
        for column in self.table.columns:
            if (meaning := column.meaning) and (cell := row.get(column.position)):
                is_word = meaning not in ("name", "description") and not cell.struck
                if is_word and cell.lower() in self.choices.words:
                    cell = cell_at(self.choices.words[cell.lower()], cell.span)
                is_text = self.table.own and meaning in ("name", "description", "unit", "security", "parity")
                if cell and (is_text or meaning not in keys.point_keys() or not words.is_blank(cell)):
                    found[meaning] = cell
        if (
            "name" not in found
            and "device" in found
            and words.row_kind(self.table.grid.title) == ("devices", "")
        ):
            found["name"] = found.pop("device")
        return found

    def is_entry(self, row: GridRow, cells: dict[str, Cell]) -> bool:
        """Whether a lone cell is more likely an unfinished entry than a caption."""
        if len(row) > 1:
            return False
        if self.table.own and cells.get("section", "").lower() in ("device", "input", "output", "command"):
            return True
        is_state = bool(words.state(cells.get("safe", "")))
        is_code = bool(cells.keys() & {"name", "address"} and re.fullmatch(r"\S*[0-9_]\S*", first_cell(row)))
        return is_state or is_code

    def is_wanted(self, row: GridRow, cells: dict[str, Cell], previous: dict[str, Cell]) -> bool:
        name = cells.get("name", first_cell(row))
        is_device = words.row_kind(self.table.grid.title) == ("devices", "")
        if name.struck:
            self.remarks.warn(
                name, "is struck through, so its row is left out", "To keep it, remove the line."
            )
        elif not is_device and not cells.keys() & {"section", "address", "safe", *keys.address_keys()}:
            cause = "has no I/O type and no address, so its row is left out"
            self.remarks.warn(name, cause, "If it is a point, fill them in.")
        elif name is previous.get("name") and all(
            cell is previous.get(key) for key, cell in cells.items() if key not in ("address", "description")
        ):
            cause = "is merged over several rows, and only the first is read"
            self.remarks.warn(name, cause, "Check that its data type covers them all.")
        else:
            return True
        return False

    def entry(self, cells_of_row: GridRow, cells: dict[str, Cell], caption: str) -> ListRow:
        row = ListRow(self.table, cells.get("name", first_cell(cells_of_row)), cells)
        for key, cell in cells.items():
            self.check_cell(row, key, cell)
        if not cells.pop("name", None):
            hint = "Give it one. If the channel is not used, write SPARE there."
            self.remarks.refuse(row, row.name, "is in a row that has no `name`", hint)
        if any(cell.hidden for cell in cells.values() if cell.span.line >= row.name.span.line):
            self.remarks.warn(
                row.name, "is in a hidden row, which is read too", "If it is not wanted, delete it."
            )
        self.find_section(row, caption)
        if row.section in ("", "inputs", "outputs"):
            row.cells = {
                key: cell
                for key, cell in cells.items()
                if key in keys.point_keys() or not words.is_blank(cell)
            }
            for key, value in self.choices.fill.items():
                row.cells.setdefault(key, cell_at(value, row.name.span))
            row.cells.pop("section", None)
        needs_name = row.section not in ("serve", "format") and not NAME.fullmatch(row.name)
        if needs_name and NAME.fullmatch(spelt := words.identifier(row.name)):
            row.listed_as, row.name = row.name, cell_at(spelt, row.name.span)
        return row

    def check_cell(self, row: ListRow, key: str, cell: Cell) -> None:
        if cell.fault:
            self.remarks.refuse(row, cell, *cell.fault)
        elif cell.struck:
            self.remarks.refuse(
                row, cell, "is struck through, but its tag is not", "Replace it, or empty the cell."
            )
        elif key != "description" and _FORMULA_ERROR.fullmatch(cell):
            self.remarks.refuse(row, cell, "is a formula's error", "Mend the formula, or type the value.")
        elif key == "name" and _DATE.fullmatch(cell):
            hint = (
                "The spreadsheet may have changed what was typed. Format the cell as text, and type it again."
            )
            self.remarks.refuse(row, cell, "is a date, and not a tag", hint)

    def find_section(self, row: ListRow, caption: str) -> None:
        given, access = row.cells.pop("section", None), row.cells.pop("access", None)
        if given:
            kind = words.row_kind(given)
            if not kind and row.sound:
                hint = nearest(given, keys.ROW_KINDS, _KINDS_HINT)
                hint += f' Or say what it is: --word "{given[:60]}=TYPE".'
                self.remarks.refuse(row, given, "is no I/O type that wayside knows", hint)
        elif not (kind := words.row_kind(self.choices.fill.get("section", ""))):
            kind = words.row_kind(caption) or words.row_kind(self.table.grid.title)
            # In an engineer's list, `Commands` heads outputs as often as operators' commands.
            kind = kind if kind and kind[0] in ("inputs", "outputs", "devices") else None
            if kind:
                row.note("name", "the tag's name; the I/O type is from the sheet's name or a caption")
        row.section, row.signal = kind or ("", "")
        if access and (way := words.access(access)):
            if not row.section:
                row.section = "outputs" if way == "write" else "inputs"
                if way == "both":
                    hint = "wayside writes an output all the time. If it should, give the row an I/O type."
                    self.remarks.warn(row.name, "can be read and written, and is taken as an input", hint)
            elif (row.section, way) == ("outputs", "read"):
                self.remarks.refuse(
                    row, access, "means read-only, but the row is an output", "Correct one of them."
                )


def _is_total(row: GridRow, cells: dict[str, Cell]) -> bool:
    """A count of the rows above, and not a meter's point that is called `Total`."""
    is_point = cells.keys() & {"section", "type"} or len(cells.get("address", "")) > 3
    return words.squeezed(first_cell(row)) in _TOTALS and not is_point


def _is_spare(cells: dict[str, Cell]) -> bool:
    if "name" in cells:
        return words.is_spare(cells["name"]) or words.is_spare(cells.get("section", ""))
    return any(map(words.is_spare, cells.values())) or (
        "address" in cells and not cells.keys() & {"description", "safe", "unit", "scale", "invert"}
    )
