"""An I/O map as one CSV table, and back. A row is an entry of the map, and a column is one of its keys."""

from __future__ import annotations

import csv
import difflib
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from wayside.site.map.entries import CommandEntry, InputKeys, OutputKeys
from wayside.site.map.protocol import device_kinds, protocols, serving_protocol
from wayside.site.map.reader import SECTIONS, build_io_map
from wayside.site.map.spreadsheet import Sheet, code_page_warnings, guarded, read_sheet
from wayside.site.yaml.fields import choose
from wayside.site.yaml.reader import FORMAT, Problem, describe, plain_key
from wayside.site.yaml.tree import Mapping, Sequence, Text, mapping_at, parse_yaml, text_at, yaml_scalar
from wayside.text.diagnostics import Diagnostic, InputError, Source
from wayside.text.reader import read_source

_ALWAYS = ("section", "name", "device", "table", "address", "type", "safe", "description")
_OTHER_HEADINGS = {
    **dict.fromkeys(("direction", "kind", "i/o", "io"), "section"),
    **dict.fromkeys(("tag", "tag_name", "tagname"), "name"),
    **dict.fromkeys(("data_type", "datatype"), "type"),
    **dict.fromkeys(("safe_value", "safe_state"), "safe"),
    "units": "unit",
}
_ROW_KINDS = {
    **{section.removesuffix("s"): section for section in SECTIONS},
    **{section: section for section in (*SECTIONS, "format")},
    **dict.fromkeys(("in", "DI", "AI"), "inputs"),
    **dict.fromkeys(("out", "DO", "AO"), "outputs"),
}
_DECIMALS = ("scale", "offset", "safe", "min", "max", "initial")
_GROUPED = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_DECIMAL = re.compile(r"[+-]?[0-9]*[.,][0-9]+(e[+-]?[0-9]+)?", re.IGNORECASE)


@dataclass(frozen=True)
class Imported:
    yaml: str
    warnings: tuple[Diagnostic, ...]


def export_csv(source: Source, semicolon: bool = False) -> str:
    """The map in `source` as CSV. With `semicolon`, numbers take a decimal comma too."""
    rows = [{"section": "format", "name": str(FORMAT)}]
    for section, entries in _sections(source).items():
        for name, entry in entries.items():
            row = {"section": section.removesuffix("s"), "name": str(name)}
            for key, value in entry.items() if isinstance(entry, Mapping) else ():
                if isinstance(value, Text) and not value.is_null and plain_key(key) in _known_columns():
                    row |= _exported(plain_key(key), value)
                elif isinstance(value, Sequence) and plain_key(key) in _known_columns():
                    row[plain_key(key)] = " ".join(map(str, value))
            if semicolon and not _holds_text(row):
                row |= {key: _with_comma(row[key]) for key in _DECIMALS if key in row}
            rows.append(row)
    used = {key for row in rows for key in row}
    output = io.StringIO()
    columns = [column for column in _known_columns() if column in used or column in _ALWAYS]
    writer = csv.DictWriter(output, columns, delimiter=";" if semicolon else ",")
    writer.writerow({key: _heading(key) for key in columns})
    writer.writerows({key: guarded(text) for key, text in row.items()} for row in rows)
    return output.getvalue()


def import_file(path: Path, devices_from: Source | None = None) -> Imported:
    """As `import_csv`, with a warning if the file's code page had to be guessed."""
    source = read_source(path)
    imported = import_csv(source, devices_from)
    return Imported(imported.yaml, (*code_page_warnings(source, path.read_bytes()), *imported.warnings))


def import_csv(source: Source, devices_from: Source | None = None) -> Imported:
    """The YAML map for a CSV table, checked as any map is. Mistakes are located in the CSV.

    Devices that the table does not define are taken from the map `devices_from`.
    """
    sheet = read_sheet(source, lambda row: {"section", "name"} <= {_column(cell) for cell in row})
    if sheet is None:
        hint = "One row must name the columns, `section` and `name` among them, as `wayside map export` does."
        raise InputError.at(source.span(), "there is no header row", hint)
    found: list[Diagnostic] = []
    columns = _columns(sheet, found)
    root = mapping_at(source.span())
    root[text_at("format", root.span)] = text_at(str(FORMAT), root.span)
    sections = {section: mapping_at(root.span) for section in SECTIONS}
    first: dict[tuple[str, str], Text] = {}
    for cells in sheet.rows:
        if [_column(cell) for cell in cells] == [_column(cell) for cell in sheet.header]:
            continue
        try:
            section, name, entry = _entry(cells, columns, sheet.delimiter)
        except InputError as error:
            found += error.diagnostics
            continue
        if section == "format":
            root[text_at("format", name.span)] = name
        elif (earlier := first.setdefault((section, name.lower()), name)) is not name:
            hint = f"It is first given on line {earlier.span.line}. Rename or remove one."
            found.append(Diagnostic(name.span, f"duplicate name `{name}`", hint))
        else:
            sections[section][name] = entry
    for name, device in (_sections(devices_from).get("devices", {}) if devices_from else {}).items():
        if ("devices", name.lower()) not in first:
            sections["devices"][name] = device
    root.update({text_at(name, root.span): entries for name, entries in sections.items() if entries})
    try:
        io_map = build_io_map(root, [d for d in found if d.severity == "error"])
    except InputError as error:
        raise InputError(_in_csv_terms(d) for d in error.diagnostics) from None
    if not first:
        raise InputError.at(
            sheet.header[0].span, "there are no rows under the header", "Add a row for each tag."
        )
    return Imported("".join(_yaml(sections)), (*found, *io_map.warnings))


def _sections(source: Source) -> dict[str, Mapping]:
    """A valid map's sections as they were written, with anchors and merges written out."""
    errors: list[Diagnostic] = []
    root = parse_yaml(source, errors)
    build_io_map(root, errors)
    assert isinstance(root, Mapping)
    written = {key.lower(): value for key, value in root.items() if isinstance(value, Mapping)}
    return {section: written[section] for section in SECTIONS if section in written}


@cache
def _known_columns() -> tuple[str, ...]:
    """Every key of every kind of row, in the order in which they are exported."""
    addresses = (protocol.point_keys for protocol in protocols())
    models = (serving_protocol().served_keys, *addresses, InputKeys, OutputKeys, CommandEntry)
    keys = (key for model in (*models, *device_kinds().values()) if model for key in model.model_fields)
    return tuple(dict.fromkeys((*_ALWAYS, *keys)))


@cache
def _key_order() -> tuple[str, ...]:
    return "protocol", "device", *(key for each in protocols() for key in each.csv_first), *_known_columns()


def _heading(key: str) -> str:
    return next((each.csv_headings[key] for each in protocols() if key in each.csv_headings), key)


def _exported(key: str, value: str) -> dict[str, str]:
    owner = next((each for each in protocols() if key in each.point_keys.model_fields), None)
    return owner.csv_cells(key, value) if owner else {key: value}


def _is_prose(key: str) -> bool:
    return key in ("description", "at") or any(key in each.csv_text for each in protocols())


def _holds_text(row: dict[str, str] | dict[str, Text]) -> bool:
    return row.get("type", "").upper().endswith("STRING")


def _with_comma(number: str) -> str:
    if not _DECIMAL.fullmatch(number):
        return number
    return number.replace(".", ",") + "0" * bool(_GROUPED.fullmatch(number))


def _column(heading: str) -> str:
    key = plain_key(" ".join(heading.split()))
    return _OTHER_HEADINGS.get(key, key)


def _columns(sheet: Sheet, found: list[Diagnostic]) -> list[str | None]:
    """Each column's key: None for a column that is left out, and empty for one with no heading."""
    columns: list[str | None] = []
    keys = {_heading(key): key for key in ("", *_known_columns())}
    for heading in sheet.header:
        key = _column(heading)
        if key and key in keys and keys[key] in columns:
            found.append(Diagnostic(heading.span, f"there are two `{key}` columns", "Remove or rename one."))
        elif key in keys:
            columns.append(keys[key])
            continue
        elif close := difflib.get_close_matches(key[:100], keys, n=1, cutoff=0.75):
            hint = f"Did you mean `{close[0]}`? To leave the column out, head it `x-{heading}`."
            if not key.startswith("x_"):
                found.append(Diagnostic(heading.span, f"unknown column {describe(heading)}", hint))
        elif not key.startswith("x_"):
            message = f"column {describe(heading)} is no key of the map, and is left out"
            found.append(Diagnostic(heading.span, message, severity="warning"))
        columns.append(None)
    return columns


def _entry(cells: list[Text], columns: list[str | None], delimiter: str) -> tuple[str, Text, Mapping]:
    row: dict[str, Text] = {}
    for position, cell in enumerate(cells):
        column = columns[position] if position < len(columns) else ""
        if cell and column == "":
            hint = f"Give the column a heading, or put text that holds a {delimiter!r} in quotes."
            raise InputError.at(cell.span, f"{describe(cell)} is under no heading", hint)
        if cell and column:
            row[column] = cell
    for needed in ("section", "name"):
        if needed not in row:
            hint = "Each row needs a `section`, such as input or output, and a `name`."
            raise InputError.at(next(filter(None, cells)).span, f"this row has no `{needed}`", hint)
    kind, name = row.pop("section"), row.pop("name")
    table, address = row.pop("table", None), row.pop("address", None)
    if table and address:
        key = _chosen(table, {name: name for each in protocols() for name in each.csv_tables})
        if key in row:
            raise InputError.at(address.span, f"this row gives its {key} twice", "Remove one.")
        row[key] = address
    elif alone := table or address:
        hint = "A wire address, from 0, needs both. A data sheet's number, such as 40021, goes under `ref`."
        raise InputError.at(alone.span, "`table` and `address` go together", hint)
    entry = mapping_at(name.span)
    for key, cell in sorted(
        row.items(), key=lambda item: (item[0] == "description", _key_order().index(item[0]))
    ):
        plain = cell if key in _DECIMALS and _holds_text(row) else _number_as_yaml(key, cell, delimiter)
        entry[text_at(key, cell.span)] = text_at(plain, cell.span, cell.style)
    return _chosen(kind, _ROW_KINDS), name, entry


def _chosen(cell: Text, choices: dict[str, str]) -> str:
    try:
        return choose(cell, choices)
    except Problem as problem:
        raise InputError.at(cell.span, str(problem), problem.hint) from None


def _number_as_yaml(key: str, cell: Text, delimiter: str) -> str:
    if any(key in each.csv_whole for each in protocols()):
        return re.sub(r"^([0-9]+)[.,]0$", r"\1", cell)
    if key not in _DECIMALS or not _DECIMAL.fullmatch(cell):
        return cell
    if _GROUPED.fullmatch(cell) and ("," in cell or delimiter == ";"):
        hint = f"Write {re.sub('[.,]', '', cell)} for the one, or {cell}0 for the other."
        raise InputError.at(cell.span, f"`{cell}` could be thousands or a decimal fraction", hint)
    return cell.replace(",", ".")


def _in_csv_terms(diagnostic: Diagnostic) -> Diagnostic:
    span, message = diagnostic.span, diagnostic.message
    if message.startswith("unknown device") and not diagnostic.hint.startswith("Did"):
        return Diagnostic(span, message, "Add a `device` row for it, or take it from a map with --devices.")
    if message.startswith("unknown key"):
        return Diagnostic(span, message.replace("unknown key", "this kind of row has no"), "Empty the cell.")
    return diagnostic


def _yaml(sections: dict[str, Mapping]) -> Iterator[str]:
    yield f"format: {FORMAT}\n"
    for section, entries in sections.items():
        if entries:
            yield f"\n{section}:\n"
        for name, entry in entries.items():
            assert isinstance(entry, Mapping)
            pairs = (
                f"{key}: {yaml_scalar(value, as_text=_is_prose(key))}"
                for key, value in entry.items()
                if isinstance(value, Text)
            )
            yield f"  {yaml_scalar(name)}: {{{', '.join(pairs)}}}\n"
