"""CSV as spreadsheets save it, read into cells that know their place."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Callable, Iterator

from wayside.site.yaml.tree import Text, text_at
from wayside.text.diagnostics import Diagnostic, InputError, Source

_DELIMITERS = ",;\t|"
_MAX_TITLE_ROWS = 50
_MAX_HEADER_LINES = 20
_NUMBER = re.compile(r"-?[0-9]+([.,][0-9]+)?([eE][+-]?[0-9]+)?")
# A spreadsheet that expects another delimiter starts a new cell inside ours.
_INNER_FORMULA = re.compile(r"""(?<=[,;\t\n])(?=[ "]*[=+\-@]|')""")
_INNER_GUARD = re.compile(r"""(?<=[,;\t\n])'(?=[ "]*[=+\-@]|')""")


def read_rows(source: Source, is_header: Callable[[list[Text]], bool]) -> tuple[str, list[list[Text]]] | None:
    """The first delimiter with which some row `is_header`, and all rows that are not empty."""
    for delimiter in _DELIMITERS:
        titles: list[list[Text]] = []
        for number, line in enumerate(source.lines[:_MAX_TITLE_ROWS]):
            # A title may be any text at all, so each line is tried by itself. A heading may be wrapped.
            wrapped = "\n".join(source.lines[number : number + _MAX_HEADER_LINES])
            alone, whole = (
                next(_rows(source, text[:10_000], number, delimiter, strict=False), [])
                for text in (line, wrapped)
            )
            if alone and (is_header(alone) or is_header(whole)):
                rest = "\n".join(source.lines[number:])
                return delimiter, [*titles, *_rows(source, rest, number, delimiter, strict=True)]
            titles += [alone] if alone else []
    return None


def code_page_warnings(source: Source, saved: bytes) -> Iterator[Diagnostic]:
    """Spreadsheets save in the computer's own code page, and nothing in the file says which that was."""
    if b"\0" in saved or saved.decode(errors="replace").encode() == saved:
        return
    for number, line in enumerate(source.lines, 1):
        if found := re.search("[^\0-\x7f]", line):
            hint = "If this text looks wrong, save the file as CSV UTF-8."
            span = source.span(number, found.start() + 1)
            yield Diagnostic(span, "the file is not UTF-8, and was read as Windows-1252", hint, "warning")
            return


def guarded(text: str) -> str:
    """A cell that a spreadsheet shows as text and never runs as a formula. Reading takes the guard off."""
    text = _INNER_FORMULA.sub("'", text)
    return f"'{text}" if needs_guard(text) else text


def needs_guard(text: str) -> bool:
    return text != text.strip() or (text.startswith(tuple("=+-@'\"")) and not _NUMBER.fullmatch(text))


def _rows(source: Source, text: str, above: int, delimiter: str, strict: bool) -> Iterator[list[Text]]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    start = above + 1
    try:
        for row in reader:
            # The csv module lets a quote that is never closed swallow the rest of the file.
            written = source.lines[start - 1 : above + reader.line_num]
            if strict and any("\n" in cell for cell in row) and "".join(written).count('"') % 2:
                raise csv.Error("a quote is never closed")
            if any(cell.strip() for cell in row):
                yield list(_cells(source, start, row))
            start = above + reader.line_num + 1
    except csv.Error as error:
        hint = 'Close each `"`, and double one that is part of the text.'
        raise InputError.at(source.span(start), f"this row is not valid CSV: {error}", hint) from None


def _cells(source: Source, line: int, row: list[str]) -> Iterator[Text]:
    written, column = source.lines[line - 1], 0
    for cell in row:
        shown = cell.strip()
        column = max(column, written.find(shown, column))
        value = cell[1:] if cell.startswith("'") and needs_guard(cell[1:]) else shown
        value = _INNER_GUARD.sub("", value)
        yield text_at(value, source.span(line, column + 1, max(1, len(shown))), style='"')
        column += len(shown) + 1
