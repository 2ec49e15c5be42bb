"""An I/O map as one table. A row is an entry of the map, and a column is one of its keys."""

from __future__ import annotations

import csv
import io

from wayside.site.map.lists import keys
from wayside.site.map.protocol import protocols
from wayside.site.map.spreadsheet import guarded
from wayside.site.yaml.reader import FORMAT, plain_key
from wayside.site.yaml.tree import Mapping, Sequence, Text
from wayside.text.diagnostics import Source


def export_csv(source: Source, semicolon: bool = False) -> str:
    """The map in `source` as CSV. With `semicolon`, numbers take a decimal comma too."""
    rows = _rows(source, keeps_zeros=False)
    for row in rows:
        if semicolon and not keys.holds_text(row.get("type", "")):
            row |= {key: _with_comma(row[key]) for key in keys.DECIMALS if key in row}
    output = io.StringIO()
    csv.writer(output, delimiter=";" if semicolon else ",").writerows(map(guarded, r) for r in _table(rows))
    return output.getvalue()


def export_xlsx(source: Source) -> bytes:
    from wayside.site.map.lists.workbook import write_workbook

    return write_workbook(_table(_rows(source, keeps_zeros=True)))


def _rows(source: Source, keeps_zeros: bool) -> list[dict[str, str]]:
    rows = [{"section": "format", "name": str(FORMAT)}]
    for section, entries in keys.written_sections(source).items():
        for name, entry in entries.items():
            row = {"section": section.removesuffix("s"), "name": str(name)}
            for written, value in entry.items() if isinstance(entry, Mapping) else ():
                if (key := plain_key(written)) not in keys.all_keys():
                    continue
                if isinstance(value, Text) and not value.is_null:
                    row |= _cells(key, str(value), keeps_zeros)
                elif isinstance(value, Sequence):
                    row[key] = " ".join(map(str, value))
            rows.append(row)
    return rows


def _cells(key: str, value: str, keeps_zeros: bool) -> dict[str, str]:
    owner = next((each for each in protocols() if key in each.point_keys.model_fields), None)
    if owner is None or (keeps_zeros and key not in owner.csv_tables):
        return {key: value}
    return owner.csv_cells(key, value)


def _table(rows: list[dict[str, str]]) -> list[list[str]]:
    used = {key for row in rows for key in row}
    columns = [key for key in keys.all_keys() if key in used or key in keys.ALWAYS]
    return [list(map(keys.heading_of, columns)), *([row.get(key, "") for key in columns] for row in rows)]


def _with_comma(number: str) -> str:
    if not keys.DECIMAL.fullmatch(number):
        return number
    return number.replace(".", ",") + "0" * bool(keys.GROUPED.fullmatch(number))
