"""An I/O list, as CSV or a workbook, to a YAML map.

A list that is valid in the form of an export is read as that, cell for key (`own_form`). So an export comes
back exactly, and what release 0.1.0 accepted gives the map that it did. Any other list is an engineer's own:

1. `tables` finds the headers of each sheet, and `columns` decides what each column means.
2. `rows` picks out the entries.
3. `points` finds each point's device, whose protocol reads the address. `values` reads the rest.

Both ways end in `assembly`, with rows of keys. What a list leaves open is an error if a wrong guess could
move an output or shift an address. Otherwise it is a warning that says what was assumed.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from wayside.site.map.lists import keys, words
from wayside.site.map.lists.assembly import assemble
from wayside.site.map.lists.columns import assign_meanings, column_remarks, column_report
from wayside.site.map.lists.grid import CellGrid, csv_grid
from wayside.site.map.lists.headings import lookalike
from wayside.site.map.lists.listing import ListChoices, ListRow, ListTable, Remarks
from wayside.site.map.lists.old_map import entries_to_keep, losses, not_taken
from wayside.site.map.lists.own_form import doubt_counting, is_own_header, read_own_form
from wayside.site.map.lists.points import KnownDevices, read_points
from wayside.site.map.lists.rows import RowPicker
from wayside.site.map.lists.tables import could_be_header, find_tables, is_called
from wayside.site.map.reader import read_io_map
from wayside.site.map.spreadsheet import code_page_warnings
from wayside.text.diagnostics import Diagnostic, InputError, Source, Span, first_few, printable, unknown
from wayside.text.reader import decode_source, display_name, read_bytes
from wayside.text.tables import counted

_WORKBOOK_MARKS = (b"PK\x03\x04", b"PK\x05\x06", b"\xd0\xcf\x11\xe0")
_NO_CHOICES = ListChoices()
_HEADER_HINT = (
    "One row must have headings for the tags and their addresses, such as `Tag` and `Modbus Address`. "
    'If yours are called otherwise, add --column "HEADING=name" and --column "HEADING=address".'
)

Explain = Callable[[str], object]


@dataclass(frozen=True)
class Imported:
    yaml: str
    warnings: tuple[Diagnostic, ...]


def import_file(
    path: Path,
    devices_from: Source | None = None,
    choices: ListChoices = _NO_CHOICES,
    explain: Explain = str,
    replaces: Source | None = None,
) -> Imported:
    """The checked map, with the devices that the list lacks taken from the map `devices_from`.

    `explain` is given lines that say how the list was understood, even if InputError follows.
    `replaces` is the map that the result will overwrite. What it loses is named in warnings.
    """
    name, data = display_name(path), read_bytes(path)
    job = _ListImport(devices_from, choices, explain, replaces)
    if data.startswith(_WORKBOOK_MARKS):
        imported = job.from_workbook(name, data)
        warnings = [*imported.warnings]
    else:
        imported = job.from_csv(source := decode_source(name, data))
        warnings = [*code_page_warnings(source, data), *imported.warnings]
    new = Source(name, imported.yaml)
    if replaces:
        warnings += losses(replaces, new)
    elif devices_from and (left := not_taken(devices_from, new)):
        job.say(f"Only devices are taken from {devices_from.name}, so the new map lacks {', '.join(left)}.")
    return Imported(imported.yaml, tuple(warnings))


def import_csv(
    source: Source,
    devices_from: Source | None = None,
    choices: ListChoices = _NO_CHOICES,
    explain: Explain = str,
) -> Imported:
    return _ListImport(devices_from, choices, explain).from_csv(source)


class _ListImport:
    def __init__(
        self,
        devices_from: Source | None,
        choices: ListChoices,
        explain: Explain,
        replaces: Source | None = None,
    ) -> None:
        self.choices, self.explain, self.remarks = choices, explain, Remarks()
        self.replaces = replaces
        written = keys.written_sections(devices_from) if devices_from else {}
        self.kept = {section: entries for section, entries in written.items() if section == "devices"}
        self.devices: KnownDevices = dict(read_io_map(devices_from).devices) if devices_from else {}

    def say(self, *lines: str) -> None:
        for line in lines:
            self.explain(printable(line))

    def from_csv(self, source: Source) -> Imported:
        if (grid := csv_grid(source, is_own_header)) and (own := self.as_own_form(grid)):
            return own
        grid = grid or csv_grid(source, partial(could_be_header, choices=self.choices))
        return self.as_engineers([grid] if grid else [], source.span())

    def from_workbook(self, name: str, data: bytes) -> Imported:
        from wayside.site.map.lists.workbook import read_workbook

        grids = read_workbook(name, data)
        own = self.as_own_form(grids[0]) if len(grids) == 1 else None
        return own or self.as_engineers(grids, Source(name, "").span())

    def as_own_form(self, grid: CellGrid) -> Imported | None:
        remarks = Remarks()
        if self.choices != _NO_CHOICES or not (found := read_own_form(grid, remarks)):
            return None
        try:
            yaml, io_map = assemble(found[1], self.kept, grid.source.span(), [])
        except InputError:
            return None
        self.say(*column_report(found[0]))
        return Imported(yaml, (*remarks.diagnostics("warning"), *io_map.warnings))

    def as_engineers(self, grids: list[CellGrid], start: Span) -> Imported:
        pickers = [RowPicker(table, self.choices, self.remarks) for table in self.tables(grids, start)]
        found = [entry for picker in pickers for entry in picker.rows()]
        rows = [row for row, _ in found]
        self.add_devices([row for row in rows if row.section == "devices"], start)
        for name in self.choices.addresses.keys() - {""}:
            self.remarks.others += unknown("device", name, self.devices, None)
        points = [entry for entry in found if entry[0].section in ("", "inputs", "outputs")]
        read_points(points, self.devices, self.choices, self.remarks)
        self.report(pickers, rows)
        start = pickers[0].table.columns[0].heading.span
        sound = (row for row in rows if row.sound)
        # A list in the form of an export is the whole map, so a command that it lacks has been deleted.
        if self.replaces and not any(picker.table.own for picker in pickers):
            self.kept |= entries_to_keep(self.replaces, rows)
        yaml, io_map = assemble(sound, self.kept, start, self.remarks.diagnostics("error"))
        return Imported(yaml, (*self.remarks.diagnostics("warning"), *io_map.warnings))

    def tables(self, grids: list[CellGrid], start: Span) -> list[ListTable]:
        titles = {grid.title.lower(): None for grid in grids if grid.title}
        wanted = [name.lower() for name in self.choices.sheets]
        if errors := [error for name in wanted for error in unknown("sheet", name, titles, None)]:
            raise InputError(errors)
        grids = [grid for grid in grids if not wanted or grid.title.lower() in wanted]
        found = [
            table for grid in grids if wanted or not grid.hidden for table in find_tables(grid, self.choices)
        ]
        names = set(map(words.squeezed, self.devices))
        for table in found:
            assign_meanings(table, self.choices, names)
        tables = [table for table in found if _has_entries(table)] or found
        for grid in grids:
            if grid.title and not any(table.grid is grid for table in found):
                self.leave_out(grid)
        for table in found:
            if not any(table is other for other in tables):
                message = "this table has no addresses, and is left out"
                self.remarks.others.append(
                    Diagnostic(table.columns[0].heading.span, message, _HEADER_HINT, "warning")
                )
        if not tables:
            raise InputError.at(start, "there is no header row", _HEADER_HINT)
        for table in tables:
            self.remarks.others += column_remarks(table)
            if table.own and not self.choices.addresses:
                doubt_counting(table, self.remarks)
        self.remarks.others += self.unused_choices(tables)
        return tables

    def leave_out(self, grid: CellGrid) -> None:
        why = (
            "it is hidden"
            if grid.hidden and not self.choices.sheets
            else "it has no header with tags and addresses"
        )
        self.say(f"{grid.source.name} is left out: {why}.")
        for cell in (cell for row in grid.rows[:200] for cell in row.values() if len(cell) < 30):
            if re.fullmatch("[0134][0-9]{4}|[DA][IO]", cell) or lookalike(cell) == ("safe", True):
                hint = (
                    "To read it, name every sheet that you want with --sheet."
                    if grid.hidden
                    else _HEADER_HINT
                )
                cause = f"may belong to a point, but its sheet is left out: {why}"
                self.remarks.warn(cell, cause, hint)
                return

    def unused_choices(self, tables: list[ListTable]) -> Iterator[Diagnostic]:
        columns = [column for table in tables for column in table.columns]
        for name in self.choices.columns:
            if not any(is_called(name, column.spellings, column.position) for column in columns):
                yield from unknown("column", name, {column.spellings[0]: None for column in columns}, None)

    def add_devices(self, rows: list[ListRow], start: Span) -> None:
        for row in rows:
            if unit := row.cells.pop("unit_id", None):
                row.cells["unit"] = unit
        self.devices |= dict.fromkeys(row.name.lower() for row in rows)
        # Their mistakes are reported with all the others.
        with suppress(InputError):
            self.devices |= assemble(rows, {}, start, [])[1].devices

    def report(self, pickers: list[RowPicker], rows: list[ListRow]) -> None:
        shown: list[str] = []
        for picker in pickers:
            first, *lines = column_report(picker.table)
            self.say(*([f"{first} the same as above."] if lines == shown else [first, *lines]))
            shown = lines
            for reason, numbers in picker.skipped.items():
                listed = first_few(list(map(str, numbers)), 12)
                self.say(f"  Left out as {reason}: row{'s' * (len(numbers) > 1)} {listed}.")
        if renamed := [f"{row.listed_as} is {row.name}" for row in rows if row.listed_as]:
            self.say(
                f"{counted(len(renamed), 'tag')} got a name that logic can use: {first_few(renamed, 5)}."
            )


def _has_entries(table: ListTable) -> bool:
    """A cover sheet may have a `Name` and an `Address`, and a cable schedule a `Tag` and an `I/O Type`."""
    if table.own or words.row_kind(table.grid.title) == ("devices", ""):
        return True
    places = [column for key in ("address", *keys.address_keys()) if (column := table.column(key))]
    if places and table.column("section"):
        return True
    cells = (row.get(column.position, "") for column in places for row in table.rows)
    return any(re.fullmatch(r"\S*[0-9=]\S*|\w+ [0-9]+", cell) for cell in cells)
