"""A sheet as text, as CSV, as a page to print, and as JSON data."""

from __future__ import annotations

import csv
import io
import itertools
import re
import textwrap
from collections.abc import Iterator, Sequence
from contextlib import suppress
from html import escape
from pathlib import Path
from typing import Any

from wayside.sheet.parts import Cell, DataSheet, SheetTable
from wayside.sim.report.files import write_report
from wayside.sim.report.page import html_page, html_table, signatures
from wayside.site.map.spreadsheet import guarded
from wayside.text.diagnostics import printable
from wayside.text.tables import aligned

#: In text, a cell is wrapped to fit its table into the first width, but to no less than the second.
_WIDEST_TABLE, _NARROWEST_CELL = 160, 36
#: These columns hold values of any type. A spreadsheet with decimal commas reads 1.5 as the first of May.
_VALUES = ("Safe", "Initial")
_DECIMAL = re.compile(r"-?\d+\.\d+(E[-+]?\d+)?", re.ASCII | re.IGNORECASE)
_STYLE = """
body { font-size: 8.5pt; max-width: 125em; }
table { width: auto; } th, td { padding: 2px 5px; }
th { white-space: pre-line; } .timers td:nth-child(4) { min-width: 6.5em; }
td { white-space: pre-line; overflow-wrap: break-word; max-width: 46em; }
h2 + p { break-after: avoid; } .signatures { width: 100%; } section { break-inside: avoid; }
"""
#: On the page, a table of up to this many rows is not split.
_SHORT_TABLE = 12


def sheet_text(sheet: DataSheet) -> str:
    sections = [list(_text_table(table)) for table in sheet.tables if table.rows]
    return "\n\n".join("\n".join(map(printable, lines)) for lines in (*sections, sheet.verdict))


def sheet_json(sheet: DataSheet, files: dict[str, Path]) -> dict[str, Any]:
    """Times are seconds, positions are metres and speeds are m/s."""
    return {
        "ok": not (sheet.findings or sheet.gaps),
        "findings": sheet.findings,
        "incomplete": sheet.gaps,
        **{key: value for part in sheet.parts for key, value in part.data.items()},
        "files": {key: str(path) for key, path in files.items()},
    }


def write_sheet(sheet: DataSheet, folder: Path, semicolon: bool) -> dict[str, Path]:
    """Says where the files are. An empty table has no CSV file, and loses that of an earlier sheet."""
    files = {"text": ("sheet.txt", f"{sheet_text(sheet)}\n"), "page": ("sheet.html", _page(sheet))}
    for table in sheet.tables:
        name = f"{table.name}.csv"
        if table.rows:
            files[table.name] = name, _csv(table.in_full or table, sheet.site.checksum, semicolon)
        else:
            with suppress(OSError):
                (folder / name).unlink()
    for name, text in files.values():
        write_report(folder / name, text)
    return {key: folder / name for key, (name, _) in files.items()}


def _for_reading(table: SheetTable) -> tuple[list[str], list[Sequence[str]], list[int]]:
    """The headings and rows without the empty columns, and which columns hold numbers."""
    columns = zip(table.headings, zip(*table.rows, strict=True), strict=True)
    kept = [(heading, cells) for heading, cells in columns if any(cell not in (None, "") for cell in cells)]
    numbers = [n for n, (_, cells) in enumerate(kept) if any(isinstance(it, int | float) for it in cells)]
    rows = zip(*([_shown(cell) for cell in cells] for _, cells in kept), strict=True)
    # A heading breaks before its unit, so that a column of numbers stays narrow.
    return [heading.replace(" (", "\n(") for heading, _ in kept], list(rows), numbers


def _group_starts(table: SheetTable) -> list[int]:
    """The rows that begin a group, but for the first. There are none if no group has several rows."""
    keys = [row[: table.grouped_by] for row in table.rows]
    starts = [n for n in range(1, len(keys)) if keys[n] != keys[n - 1]]
    return starts if len(starts) + 1 < len(keys) else []


def _shown(cell: Cell) -> str:
    return f"{cell:,}" if isinstance(cell, int | float) else _lines(cell or "")


def _lines(text: str) -> str:
    return "\n".join(map(printable, text.strip("\n").split("\n")))


def _text_table(table: SheetTable) -> Iterator[str]:
    yield from (table.title, "=" * len(table.title), *textwrap.wrap(table.note, 110))
    headings, rows, numbers = _for_reading(table)
    for n in reversed(_group_starts(table)):
        rows.insert(n, [""] * len(headings))
    rows = [headings, *rows]
    columns = zip(*rows, strict=True)
    widths = [max(len(line) for cell in cells for line in cell.split("\n")) for cells in columns]
    width = max(widths)
    while width > _NARROWEST_CELL and sum(min(it, width) + 2 for it in widths) > _WIDEST_TABLE:
        width = min(width - 1, _WIDEST_TABLE)

    def wrapped(cell: str) -> Iterator[str]:
        for line in cell.split("\n"):
            yield from textwrap.wrap(
                line, width, subsequent_indent="  ", break_long_words=False, break_on_hyphens=False
            ) or [""]

    lines = [line for row in rows for line in itertools.zip_longest(*map(wrapped, row), fillvalue="")]
    yield from aligned(lines, numbers)


def _csv(table: SheetTable, checksum: str, semicolon: bool) -> str:
    def written(heading: str, cell: Cell) -> str:
        if isinstance(cell, int | float) or (heading in _VALUES and _DECIMAL.fullmatch(cell or "")):
            return str(cell).replace(".", "," if semicolon else ".")
        return guarded(_lines(cell or ""))

    text = io.StringIO()
    writer = csv.writer(text, delimiter=";" if semicolon else ",")
    writer.writerow([*table.headings, "Sheet of"])
    # With a word before it, a checksum such as 12e345678901 cannot be taken for a number.
    writer.writerows([*map(written, table.headings, row), f"checksum {checksum}"] for row in table.rows)
    # Without the byte-order mark, Excel takes a UTF-8 file for a legacy code page.
    return f"\ufeff{text.getvalue()}"


def _page(sheet: DataSheet) -> str:
    margin = "font: 8pt sans-serif; content:"
    style = [
        _STYLE,
        f'@page {{ @bottom-left {{ {margin} "Checksum {sheet.site.checksum}"; }}',
        f'@bottom-right {{ {margin} "Page " counter(page) " of " counter(pages); }} }}',
    ]
    parts = [f"<p><strong>{escape(printable(line))}</strong></p>" for line in sheet.verdict]
    for table in (table for table in sheet.tables if table.rows):
        headings, rows, numbers = _for_reading(table)
        note = f"<p>{escape(printable(table.note))}</p>\n" if table.note else ""
        part = f"<h2>{escape(table.title)}</h2>\n{note}{html_table(headings, rows, table.name)}"
        parts.append(f"<section>{part}</section>" if len(rows) <= _SHORT_TABLE else part)
        style += [
            f".{table.name} tr:nth-child({n + 1}) td {{ border-top: 2px solid #000; }}"
            for n in _group_starts(table)
        ]
        style += [f".{table.name} td:nth-child({n + 1}) {{ text-align: right; }}" for n in numbers]
    title = f"Data sheet of {printable(sheet.site.name)}"
    return html_page(title, [*parts, f"<section>{signatures()}</section>"], "\n".join(style))
