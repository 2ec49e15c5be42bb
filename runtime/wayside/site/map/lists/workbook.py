"""Reading and writing .xlsx files. Only this module imports openpyxl.

openpyxl's ordinary mode makes an object for every place that a merged range covers, which a small file can
make billions of. Its read-only mode hides merged ranges, hidden rows and formulas that have no value, and
believes a wrong dimension record. So each sheet is read with the parser that lies under both.
"""

from __future__ import annotations

import datetime
import io
import re
import warnings
import zipfile
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from openpyxl import Workbook, load_workbook
from openpyxl.cell.read_only import ReadOnlyCell
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.styles import Font
from openpyxl.utils.escape import unescape
from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

from wayside.site.map.lists.grid import Cell, CellGrid, GridRow, cell_at, letter
from wayside.site.map.spreadsheet import needs_guard
from wayside.site.yaml.tree import MAX_CHARACTERS
from wayside.text.diagnostics import InputError, Source, Span
from wayside.text.reader import PLAIN_SPACES

MAX_UNPACKED_BYTES = 64 << 20
MAX_CELLS = 1_000_000
_LAST_ROW, _LAST_COLUMN, _LONGEST_TEXT = 1_048_576, 16_384, 32_767
_SHOWN = 40
_SAVE_AS = "Open it in a spreadsheet, and save it as an Excel workbook (.xlsx) or as CSV."
#: What XML cannot hold goes as `_x0007_`, so text that looks like that is escaped too.
_UNWRITABLE = re.compile("[\0-\x08\x0b-\x1f\ufffe\uffff]|(?<=_)x(?=[0-9A-Fa-f]{4}_)")


def read_workbook(name: str, data: bytes) -> list[CellGrid]:
    """Every sheet that has cells. Raises InputError."""
    place = Source(name, "").span()
    if not data.startswith(b"PK"):
        if "EncryptedPackage".encode("utf-16-le") in data:
            raise InputError.at(place, "this workbook is encrypted", "Save a copy with no password.")
        raise InputError.at(place, "this is an old .xls workbook, or another old Office file", _SAVE_AS)
    try:
        with warnings.catch_warnings(action="ignore"):
            reader = _WorkbookReader(place, data)
            return [grid for sheet in reader.book.worksheets if (grid := reader.grid(sheet)).rows]
    except InputError:
        raise
    except Exception as error:  # noqa: BLE001 - a damaged file can make openpyxl raise almost anything.
        reason = str(error).partition("\n")[0][:100] or type(error).__name__
        raise InputError.at(place, f"this workbook is damaged: {reason}", _SAVE_AS) from None


def write_workbook(rows: list[list[str]]) -> bytes:
    """One sheet under a header row. Every cell is text, and so is whatever is typed into its columns."""
    book = Workbook()
    sheet = book.worksheets[0]
    sheet.title, sheet.freeze_panes = "IO map", "C2"
    for position, texts in enumerate(zip(*rows, strict=True)):
        column = sheet.column_dimensions[letter(position)]
        column.width, column.number_format = min(60, 3 + max(map(len, texts))), "@"
        for number, text in enumerate(texts, 1):
            written = _UNWRITABLE.sub(lambda found: f"_x{ord(found[0]):04X}_", text)
            if len(written) > _LONGEST_TEXT:
                message = f"the {texts[0]} of `{rows[number - 1][1]}` is too long for a cell"
                raise InputError.at(None, message, "Shorten it, or export the map as CSV.")
            if text:
                cell = sheet.cell(number, position + 1, written)
                cell.data_type, cell.number_format, cell.quotePrefix = "s", "@", needs_guard(text)
        sheet.cell(1, position + 1).font = Font(bold=True)
    saved = io.BytesIO()
    book.save(saved)
    return saved.getvalue()


class _SheetParser(WorkSheetParser):
    def parse_cell(self, element: Any) -> Any:
        return {**super().parse_cell(element), "formula": element.find(FORMULA_TAG) is not None}


@dataclass(frozen=True)
class _CellStyle:
    number_format: str
    struck: bool
    #: It was typed after a `'`, so its spaces are meant.
    quoted: bool


class _WorkbookReader:
    def __init__(self, place: Span, data: bytes) -> None:
        self.place, self.cells, self.characters = place, 0, 0
        self.styles: dict[int, _CellStyle] = {}
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            names = archive.namelist()
            # zipfile gives no more of a part than the size that is stated for it.
            if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise self.too_large(f"unpacks to more than {MAX_UNPACKED_BYTES >> 20} MiB")
            if not (main := next((n for n in names if re.fullmatch(r"xl/workbook\d*\.xml", n)), None)):
                kinds = {"content.xml": "an OpenDocument (.ods) file", "xl/workbook.bin": "an .xlsb workbook"}
                kind = next((kinds[n] for n in kinds if n in names), "a zip archive")
                raise InputError.at(place, f"this is {kind}, not an .xlsx workbook", _SAVE_AS)
            # A program that cannot calculate stores 0 for each formula, and asks the spreadsheet to do it.
            self.uncalculated = bool(re.search(b'fullCalcOnLoad="(1|true)"', archive.read(main)))
        self.book: Any = load_workbook(io.BytesIO(data), read_only=True, keep_links=False, rich_text=True)

    def too_large(self, how: str) -> InputError:
        return InputError.at(self.place, f"this workbook {how}", "Copy the I/O list into a new workbook.")

    def count(self, cells: int, characters: int = 0) -> None:
        self.cells += cells
        self.characters += characters
        if self.cells > MAX_CELLS or self.characters > MAX_CHARACTERS:
            raise self.too_large(f"has more than {MAX_CELLS:,} cells or {MAX_CHARACTERS:,} characters")

    def grid(self, sheet: Any) -> CellGrid:
        rows: dict[int, GridRow] = {}
        with sheet._get_source() as xml:
            parser: Any = _SheetParser(
                xml, sheet._shared_strings, True, self.book.epoch, self.book._date_formats, rich_text=True
            )
            for number, stored in parser.parse():
                hidden = parser.row_dimensions.pop(str(number), {}).get("hidden") in ("1", "true")
                for each in stored:
                    if not (0 < each["row"] <= _LAST_ROW and each["column"] <= _LAST_COLUMN):
                        raise ValueError("a cell is outside its sheet")
                    if (each["value"] is not None or each["formula"]) and (cell := self.cell(sheet, each)):
                        self.count(1, len(cell))
                        cell.hidden = hidden
                        rows.setdefault(each["row"], {})[each["column"] - 1] = cell
        source = _locate(f"{self.place.source.name}[{sheet.title}]", rows)
        numbers, used = sorted(rows), sorted({position for row in rows.values() for position in row})
        for merged in parser.merged_cells.mergeCell if parser.merged_cells else ():
            if cell := rows.get(merged.min_row, {}).get(merged.min_col - 1):
                across = used[bisect_left(used, merged.min_col - 1) : bisect_left(used, merged.max_col)]
                down = numbers[bisect_left(numbers, merged.min_row) : bisect_right(numbers, merged.max_row)]
                self.count(len(across) * len(down))
                for number in down:
                    rows[number].update(dict.fromkeys(across, cell))
        ordered = [dict(sorted(rows[number].items())) for number in numbers]
        return CellGrid(source, ordered, sheet.title, hidden=sheet.sheet_state != "visible")

    def cell(self, sheet: Any, stored: dict[str, Any]) -> Cell | None:
        value, kind, style = stored["value"], stored["data_type"], self.style(sheet, stored["style_id"] or 0)
        fault, padded, struck = None, False, style.struck
        if stored["formula"] and kind != "str" and (value is None or (self.uncalculated and value == 0)):
            hint = "Open the workbook in a spreadsheet, let it calculate, and save it."
            text, fault = "=...", ("is a formula that has never been calculated", hint)
        elif kind == "e":
            text, fault = str(value), ("is a formula's error", "Mend the formula, or type the value.")
        elif isinstance(value, datetime.date | datetime.time | datetime.timedelta):
            hint = (
                "The spreadsheet may have changed what was typed. Format the cell as text, and type it again."
            )
            text, fault = str(value).removesuffix(" 00:00:00"), ("is stored as a date or a time", hint)
        elif isinstance(value, bool):
            text = str(value).upper()
        elif isinstance(value, int | float):
            text, padded = _number_as_shown(value, style.number_format)
        else:
            if isinstance(value, CellRichText):
                kept = "".join(_unstruck(value, struck))
                value, struck = (kept, False) if kept.strip() else (value, True)
            text = unescape(str(value or "")).encode(errors="replace").decode()
            text = text if style.quoted and needs_guard(text) else text.translate(PLAIN_SPACES).strip()
        if not text:
            return None
        cell = cell_at(text, self.place)
        cell.fault, cell.padded, cell.struck, cell.numeric = fault, padded, struck, kind == "n"
        return cell

    def style(self, sheet: Any, number: int) -> _CellStyle:
        if number not in self.styles:
            cell: Any = ReadOnlyCell(sheet, 1, 1, None, style_id=number)
            quoted = bool(cell.style_array.quotePrefix)
            self.styles[number] = _CellStyle(cell.number_format or "", bool(cell.font.strike), quoted)
        return self.styles[number]


def _unstruck(text: CellRichText, cell_is_struck: bool) -> Iterator[str]:
    """A revision strikes the old value through, and writes the new one beside it."""
    for run in text:
        if not (run.font.strike if isinstance(run, TextBlock) else cell_is_struck):
            yield str(run)


def _number_as_shown(value: float, number_format: str) -> tuple[str, bool]:
    """The text, and whether the format put digits before it. Nothing is rounded, whatever is shown."""
    text, layout = f"{value:.15g}", number_format.partition(";")[0]
    if "%" in re.sub(r'"[^"]*"|\\.', "", layout):
        return f"{value * 100:.15g}%", False
    if text.isdigit() and (
        found := re.fullmatch(r"([1-9][xX:]?|0[xX])?(0{2,9})", re.sub(r'["\\]', "", layout))
    ):
        shown = (found[1] or "") + text.zfill(len(found[2]))
        return shown, shown != text
    if layout == "0.00" and re.fullmatch(r"[0-9]+\.[0-9]", text):
        return text + "0", False
    return text, False


def _locate(name: str, rows: dict[int, GridRow]) -> Source:
    """Give each cell its span, in a text with a line for each row, which messages quote."""
    shown = {n: [" ".join(cell[:_SHOWN].split()) for cell in row.values()] for n, row in rows.items()}
    numbers = sorted(rows)
    gaps = ("\n" * (number - before) for before, number in zip([1, *numbers], numbers, strict=False))
    source = Source(name, "".join(gap + " | ".join(shown[n]) for gap, n in zip(gaps, numbers, strict=True)))
    for number, row in rows.items():
        column = 1
        for (position, cell), text in zip(row.items(), shown[number], strict=True):
            cell.span = Span(source, number, column, len(text), f"cell {letter(position)}{number}")
            column += len(text) + 3
    return source
