"""A sheet's cells, from CSV or from a workbook."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from wayside.site.map.spreadsheet import read_rows
from wayside.site.yaml.tree import Text
from wayside.text.diagnostics import Source, Span


class Cell(Text):
    """A cell as the spreadsheet shows it. A merged cell is the same object in each place that it covers."""

    #: Why it has no value to trust, and the hint for that.
    fault: tuple[str, str] | None = None
    #: It is stored as a number, which keeps no zero at either end.
    numeric = False
    #: Its number format shows digits that its value lacks.
    padded = False
    struck = False
    hidden = False


def cell_at(value: str, span: Span) -> Cell:
    cell = Cell(value)
    cell.span, cell.style, cell.last_line = span, '"', span.line
    return cell


#: The cells that are not empty, by their column from 0.
GridRow = dict[int, Cell]


@dataclass(frozen=True)
class CellGrid:
    """The rows that are not empty. Only CSV has a `delimiter`, and only a workbook's sheet a `title`."""

    source: Source
    rows: list[GridRow]
    title: str = ""
    delimiter: str = ""
    hidden: bool = False


def csv_grid(source: Source, is_header: Callable[[GridRow], bool]) -> CellGrid | None:
    """None if no delimiter makes a header of any row."""

    def sparse(row: list[Text]) -> GridRow:
        return {position: cell_at(text, text.span) for position, text in enumerate(row) if text}

    if found := read_rows(source, lambda row: is_header(sparse(row))):
        return CellGrid(source, [cells for row in found[1] if (cells := sparse(row))], delimiter=found[0])
    return None


def first_cell(row: GridRow) -> Cell:
    return row[min(row)]


def letter(position: int) -> str:
    """A column's name in a spreadsheet: A, B ... AA."""
    return (letter(position // 26 - 1) if position > 25 else "") + chr(ord("A") + position % 26)
